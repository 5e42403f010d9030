# Usage: Rscript quantreg.R METHOD FILE ROWS COLUMNS
# FILE holds doubles: the design by columns, with the intercept's first, and then the target.
# Prints the seconds that the fit took, and then the coefficients.
arguments <- commandArgs(TRUE)
method <- arguments[1]
rows <- as.integer(arguments[3])
columns <- as.integer(arguments[4])

connection <- file(arguments[2], "rb")
x <- matrix(readBin(connection, "double", rows * columns), rows, columns)
y <- readBin(connection, "double", rows)
close(connection)

set.seed(1)
if (method == "conquer") {
  invisible(loadNamespace("conquer"))
  x <- x[, -1]
  seconds <- system.time(fit <- conquer::conquer(x, y, tau = 0.5)$coeff)
} else {
  invisible(loadNamespace("quantreg"))
  seconds <- system.time(fit <- quantreg::rq.fit(x, y, tau = 0.5, method = method)$coefficients)
}
cat(sprintf("%.17g", c(seconds[["elapsed"]], fit)), "\n")

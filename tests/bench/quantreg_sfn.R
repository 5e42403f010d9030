# Usage: Rscript quantreg_sfn.R FILE ROWS COLUMNS ENTRIES
# FILE holds doubles: the design's values, columns and row starts, from 1, and then the target.
# Prints the seconds that the fit took, and then the coefficients.
suppressMessages({
  library(SparseM)
  library(quantreg)
})
arguments <- commandArgs(TRUE)
shape <- as.integer(arguments[2:3])
entries <- as.integer(arguments[4])

connection <- file(arguments[1], "rb")
values <- readBin(connection, "double", entries)
columns <- as.integer(readBin(connection, "double", entries))
starts <- as.integer(readBin(connection, "double", shape[1] + 1))
y <- readBin(connection, "double", shape[1])
close(connection)
x <- new("matrix.csr", ra = values, ja = columns, ia = starts, dimension = shape)

# The default work space is too small for the Cholesky factor of crossed effects.
room <- min(shape[2]^2 + 1e4, 1e8)
control <- list(nsubmax = room, nnzlmax = room, tmpmax = room)
seconds <- system.time(fit <- rq.fit.sfn(x, y, tau = 0.5, control = control))
stopifnot(all(is.finite(fit$coefficients)))
cat("\n", sprintf("%.17g", c(seconds[["elapsed"]], fit$coefficients)), "\n")

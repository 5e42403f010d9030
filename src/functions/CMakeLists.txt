cleave_layer(functions
  SOURCES add_quadratic.cpp affine_set.cpp box.cpp catalogue.cpp checks.cpp conjugate.cpp
          curvature.cpp custom.cpp decompositions.cpp differentiable.cpp
          elastic_net.cpp entropy.cpp function.cpp
          group_l2.cpp half_space.cpp hinge.cpp huber.cpp l1.cpp l2_norm.cpp least_squares.cpp
          linf_norm.cpp logistic.cpp matrices.cpp negative_log.cpp nuclear_norm.cpp operand.cpp
          pinball.cpp point.cpp psd_cone.cpp quadratic.cpp quadratic_form.cpp scale.cpp
          second_order_cone.cpp shift.cpp simplex.cpp smooth_custom.cpp smooth_least_squares.cpp
          smooth_logistic.cpp smooth_quadratic_form.cpp squared.cpp squared_hinge.cpp subspace.cpp
          transformed.cpp water_level.cpp zero.cpp
  LIBRARIES cleave_lapack)

# Lets the compiler evaluate both sides of a choice, so that loops with one are vectorised.
target_compile_options(cleave_functions PRIVATE -fno-trapping-math)

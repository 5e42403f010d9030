add_executable(paper
  admm.cpp asgard.cpp chambolle_pock.cpp lad.cpp main.cpp pictures.cpp restoration.cpp sensing.cpp)
cleave_target_defaults(paper)
target_link_libraries(paper PRIVATE cleave::cleave)
set_target_properties(paper PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include plugins/solvers/selby/Makefile.inc

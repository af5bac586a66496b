"""Numerical routines shared by the methods and the tasks."""

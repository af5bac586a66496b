from threadpoolctl import threadpool_info, threadpool_limits

from texstudio.numerics.runtime.threads import reproducibly


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_blas_has_one_thread_during_a_step_and_gets_its_own_count_back():
    next(reproducibly(each for each in [1]))  # This loads scipy's BLAS.
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        for during in reproducibly(blas_threads() for _ in range(2)):
            assert during <= {1}
            assert blas_threads() == before

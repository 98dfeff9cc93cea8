program whole_period
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use paper, only: paper_next, paper_prev
  use rund_rng, only: rund_t, rund_init, rund_next, rund_prev, rund_forward, rund_backward
  implicit none
  integer, parameter :: period = 4194304
  type(rund_t) :: g
  integer(int32) :: intx, inty, words(2)
  integer :: step
  real(real64) :: ours, theirs

  call rund_init(g, 0)
  intx = 0
  inty = 0
  words = 0
  do step = 1, 2*period
    if (step <= period) then
      call paper_next(intx, inty, theirs)
      call rund_next(g, ours)
      call rund_forward(words)
    else
      call paper_prev(intx, inty, theirs)
      call rund_prev(g, ours)
      call rund_backward(words)
    end if
    if (transfer(ours, 0_int64) /= transfer(theirs, 0_int64)) error stop "the floats differ"
    if (words(1) /= intx .or. words(2) /= inty) error stop "the words differ"
    if (all(words == 0) .neqv. mod(step, period) == 0) error stop "the period differs"
  end do
  print "(i0, a)", step - 1, " steps agree"
end program whole_period

! The arithmetic of the two routines in Hoover and Hoover's paper (arXiv:1305.0961), to test and time against.
module paper
  use, intrinsic :: iso_fortran_env, only: int32, real64
  implicit none
  private
  public :: paper_next, paper_prev

contains

  pure subroutine paper_next(intx, inty, x)
    integer(int32), intent(inout) :: intx, inty
    real(real64), intent(out) :: x
    integer(int32) :: i, j
    i = 1029*intx + 1731
    j = i + 1029*inty + 507*intx - 1731
    intx = mod(i, 2048)
    j = j + (i - intx)/2048
    inty = mod(j, 2048)
    x = (intx + 2048*inty)/4194304.0_real64
  end subroutine paper_next

  pure subroutine paper_prev(intx, inty, x)
    integer(int32), intent(inout) :: intx, inty
    real(real64), intent(out) :: x
    integer(int32) :: oldx
    x = (intx + 2048*inty)/4194304.0_real64
    oldx = mod(205*intx + 1497, 2048)
    inty = inty + 4194304 - 1536*oldx - (1029*oldx + 1731 - intx)/2048
    inty = mod(205*inty, 2048)
    intx = oldx
  end subroutine paper_prev

end module paper

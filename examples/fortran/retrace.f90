! Walkers diffuse for a thousand steps, and then retrace their paths with no noise stored.
!
!   revgen export pcg64-dxsm --lang fortran --name noise -o noise_rng.f90
!   gfortran -O2 noise_rng.f90 retrace.f90 -o retrace && ./retrace
program retrace
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use noise_rng, only: noise_t, noise_init, noise_next, noise_prev
  implicit none
  integer, parameter :: walkers = 500, steps = 1000
  ! Positions are whole multiples of this, since a sum of floats cannot be undone exactly.
  real(real64), parameter :: grid = 2.0_real64**(-30)
  type(noise_t) :: g
  integer(int64) :: positions(3, walkers)
  real(real64) :: noise(3, walkers)
  integer :: step

  call noise_init(g, 2013)
  positions = 0
  do step = 1, steps
    call noise_next(g, noise)
    positions = positions + nint((noise - 0.5_real64)/grid, int64)
  end do
  print "(a, f7.2, a, f7.2)", "Mean square distance:", sum((real(positions, real64)*grid)**2)/walkers, &
    "; theory gives", steps/4.0_real64

  do step = steps, 1, -1
    call noise_prev(g, noise)
    positions = positions - nint((noise - 0.5_real64)/grid, int64)
  end do
  if (any(positions /= 0)) error stop "a walker is lost"
  print "(a)", "Every walker is home."
end program retrace

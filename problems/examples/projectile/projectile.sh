#!/bin/sh
# How far does a ball of 7 cm fly through air, thrown with 100 J?
# The argument is a file that holds "angle mass", in degrees and kilograms. Prints the range in metres.
LC_ALL=C exec awk '{
  angle = $1 * atan2(0, -1) / 180; mass = $2
  drag = 0.5 * 1.2 * 0.47 * 0.00385 / mass   # half the density of air, times drag coefficient and area, per mass
  speed = sqrt(2 * 100 / mass); u = speed * cos(angle); w = speed * sin(angle)
  x = 0; y = 0; dt = 0.002
  do {   # the midpoint rule
    k = drag * sqrt(u * u + w * w); um = u - dt / 2 * k * u; wm = w - dt / 2 * (k * w + 9.81)
    k = drag * sqrt(um * um + wm * wm); u -= dt * k * um; w -= dt * (k * wm + 9.81)
    x += dt * um; y += dt * wm
  } while (y > 0)
  printf "%.17g\n", x - y * um / wm   # back along the last step to the ground
}' "$1"

"""The sparse hyperbolic Radon transform: a sharp velocity spectrum, and the removal of multiples.

After Thorson and Claerbout (1985), *Velocity-stack and slant-stack stochastic inversion*.
"""

"""The inverse-Gaussian distribution with mean mu and shape kappa, accurate far into both tails.

With a, b = sqrt(kappa / wait) (wait / mu -+ 1), the survival is Phi(-a) - exp(2 kappa / mu) Phi(-b). The exponential
overflows for any real heart, so the second term is written phi(a) M(b), where M is Mills' ratio.
"""

import math

from hrvstudio.plugin import kernel

_ROOT_TWO_PI = math.sqrt(2 * math.pi)
_ROOT_HALF = math.sqrt(0.5)


@kernel
def _mills(x: float) -> tuple[float, float]:
    """M(x) = Phi(-x) / phi(x), and 1 - x M(x) without its cancellation."""
    if x < 25:
        ratio = 0.5 * _ROOT_TWO_PI * math.erfc(x * _ROOT_HALF) * math.exp(0.5 * x * x)
        return ratio, 1 - x * ratio
    tail = 1 / (x + 2 / (x + 3 / (x + 4 / (x + 5 / x))))  # Laplace's continued fraction
    return 1 / (x + tail), tail / (x + tail)


@kernel
def standard_score(wait_s: float, mu_s: float, kappa_s: float) -> float:
    """`a` above: about how many SDs the wait is beyond the mean."""
    return math.sqrt(kappa_s / wait_s) * (wait_s / mu_s - 1) if wait_s > 0 else -math.inf


@kernel
def log_survival(wait_s: float, mu_s: float, kappa_s: float) -> tuple[float, float]:
    """ln S, the log probability that an interval outlasts the wait, and the hazard in 1/s."""
    a = standard_score(wait_s, mu_s, kappa_s)
    if a < -38:  # phi(a) underflows
        return 0.0, 0.0
    root = math.sqrt(kappa_s / wait_s)
    mills_b = _mills(a + 2 * root)[0]
    if a > 0:
        scaled = _mills(a)[0] - mills_b
        return math.log(scaled / _ROOT_TWO_PI) - 0.5 * a * a, root / (wait_s * scaled)
    phi = math.exp(-0.5 * a * a) / _ROOT_TWO_PI
    ended = 0.5 * math.erfc(-a * _ROOT_HALF) + phi * mills_b
    return math.log1p(-ended), root * phi / (wait_s * (1 - ended))


@kernel
def censoring_term(wait_s: float, mu_s: float, kappa_s: float) -> tuple[float, float, float, float, float, float]:
    """-ln S and its derivatives in m = mu and k = ln kappa, in the order m, k, mm, mk, kk."""
    log_s, hazard = log_survival(wait_s, mu_s, kappa_s)
    if hazard == 0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    root = math.sqrt(kappa_s / wait_s)
    a = root * (wait_s / mu_s - 1)
    b = a + 2 * root
    mills, rest = _mills(b)
    exponent = 2 * kappa_s / mu_s
    # Each of these is divided by S: phi(a); the second term of S; that term plus its derivative in k.
    phi = hazard * wait_s / root
    second = phi * mills
    grown = second - 0.5 * phi * (b * rest + a * a * mills)
    m = exponent * second / mu_s
    k = phi * root - exponent * second
    mm = exponent / mu_s * (phi * root * wait_s / mu_s**2 - m) - 2 * m / mu_s
    mk = exponent * grown / mu_s
    kk = 0.5 * phi * root * (1 - a * a) - exponent * grown
    return -log_s, -m, -k, m * m - mm, m * k - mk, k * k - kk

# Code generated from the jobs' declarations by make generate. DO NOT EDIT.
"""One function for each job."""

from collections.abc import Iterable
from typing import Literal

from ._result import Result
from ._run import run
from ._values import Duration, Numbers, PathLike, Whole, Words

__version__ = "1.1.0"
__all__ = [
    "bench",
    "butterfly",
    "constants",
    "devices",
    "figures",
    "front",
    "merge",
    "predict",
    "purity",
    "relax",
    "saddle",
    "selftest",
    "strings",
    "tension",
]


def relax(
    *,
    k: Numbers | None = None,
    v: Numbers | None = None,
    method: Literal["explicit", "newton"] | None = None,
    dt: float | None = None,
    tol: float | None = None,
    half_width: float | None = None,
    max_steps: Whole | None = None,
    past_critical: bool = False,
    duration: float | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The line tension g(v/v_c) on the lattice, for a batch of velocities.

    Finds the bound pair of domain walls for each K and v, by the paper's θ update or by
    Newton's method, and prints g, its slope, the energy E = s v_c g and the walls' separation
    in units of l = 1/K. At |v| ≥ v_c there is no bound state and g = |v|/v_c. A wall that fails
    shows its reason and no figures.

    Here K is only the grid spacing of the continuum equations, in units of l, so g depends on
    it through grid error alone. For the line tension of the real chain at a finite K, use
    membrane.tension() with k.

    Columns: k, v_over_vc, status, g, slope, energy, separation, sites, steps, dt, y_file,
    theta_file, phi_file, c_file.

    Parameters
    ----------
    k
        grid spacings K = Δ_I/Δ₀, in units of l (default: 0.02)
    v
        velocities v/v_c, of either sign (default: 0:0.9:0.1)
    method
        the θ update, or its fixed point directly (default: explicit)
    dt
        time step (default: 96% of the stable limit, about 0.12)
    tol
        stop when c = K t Σ|dθ/dt| is falling and below this (default: 0.0001)
    half_width
        half-width of the box, in units of l = 1/K (default: 8 beyond the wall)
    max_steps
        most steps for a wall (default: 20 times the number expected)
    past_critical
        run the walls with |v| ≥ v_c too, to show the walls drifting apart
    duration
        how long they drift, in units of τ = 1/K² (default: 1)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("relax", locals(), resumable=True)


def tension(
    *,
    v: Numbers | None = None,
    gap: Numbers | None = None,
    method: Literal["collocation", "shoot", "master", "population"] | None = None,
    k: Numbers | None = None,
    error: float | None = None,
    sampler: Literal["exact", "brickwork"] | None = None,
    seed: Whole | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The line tension g(v/v_c): universal in the limit K → 0, or of the chain at any K.

    At K = 0, solves the continuum equations for the bound state of the two walls. slope is
    dg/d(v/v_c), log_excess is ln(g − |v|/v_c), and separation is in units of l. Each has an
    estimate of its error.

    Collocation holds down to a gap 1 − |v|/v_c of 1e-16. Shooting is the paper's method and a
    check on collocation; it holds from |v|/v_c = 0.9 to a gap of 1e-06. A smaller gap has the
    status past-limit. At |v| ≥ v_c the walls are unbound, and g = |v|/v_c.

    At K > 0, gives the chain's own g from the large deviations of a string's front. It is
    unbound from the chain's v_B on, which is well below v_c. master extrapolates the master
    equation seen from the front, and is the default from K = 0.1 up. population samples guided
    populations, and takes any K from 0.0005.

    Columns: v_over_vc, status, g, slope, log_excess, separation, gap, g_err, slope_err,
    log_excess_err, separation_err, wall_file, k, method, v_b_over_vc, v_b_over_vc_err, sampler.

    Parameters
    ----------
    v
        velocities v/v_c (default: 0:1:0.05, or 0.9,0.95,0.99,0.999,0.9999 for shoot)
    gap
        values of 1 − v/v_c, in place of v
    method
        collocation or shoot for K = 0, master or population for K > 0 (default: K decides)
    k
        interaction strengths K = Δ_I/Δ₀; 0 is the limit (default: 0)
    error
        for K > 0, the error of g to reach (default: 0.001 for population; for master 1e-05, or
        what some seconds give)
    sampler
        of the populations: exact samples the continuous-time law; brickwork is approximate,
        with steps of 0.25 (default: exact)
    seed
        seed of the random streams (default: 1)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("tension", locals(), resumable=True)


def constants(
    *,
    delta0: float | None = None,
    delta_i: float | None = None,
    k: Numbers | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """The membrane's speeds, scales and universal numbers.

    Lengths are in sites, and times in the units of the couplings. All hold in the limit Δ_I/Δ₀
    → 0. With out it saves β(x), the walls' response to a small velocity, from which the
    curvature comes.

    Columns: name, value, meaning, k, beta_file, x_file.

    Parameters
    ----------
    delta0
        Δ₀, the strength of the quadratic noise (default: 1)
    delta_i
        Δ_I, the strength of the quartic noise (default: 0.02)
    k
        interaction strengths K = Δ_I/Δ₀, in place of delta_i
    backend
        no effect on this command (default: auto)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("constants", locals(), resumable=False)


def predict(
    *,
    delta0: float | None = None,
    delta_i: float | None = None,
    k: Numbers | None = None,
    x: Numbers | None = None,
    t: Numbers | None = None,
    observable: Literal["operator", "state"] | None = None,
    sites: Whole | None = None,
    cut: Whole | None = None,
    width: Numbers | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """The membrane's entanglement and OTOC action over X and T.

    regime says whether a point is inside or outside the light cone |X| = v_c T. s2 is the
    entanglement of the evolution operator with cuts X apart, and s2_state that of the sites
    below X after a quench. On a finite chain, or for an interval, each is the minimal cut that
    saddle and saddle_state name. Terms that do not grow with X or T are left out; the job
    saddle includes them.

    exp(−otoc_action) is the contribution of the membrane's saddle point to the OTOC. At small
    Δ_I/Δ₀ the whole OTOC is far larger inside the light cone; strings samples it.

    Columns: x, t, regime, s2, otoc_action, s2_state, k, width, saddle, saddle_state.

    Parameters
    ----------
    delta0
        Δ₀, the strength of the quadratic noise (default: 1)
    delta_i
        Δ_I, the strength of the quartic noise (default: 0.02)
    k
        interaction strengths K = Δ_I/Δ₀, in place of delta_i
    x
        distances by which the operator's cuts move, and places of a state's cut, in sites
        (default: 0:5000:500)
    t
        times, in the units of the couplings (default: 2500,5000,10000)
    observable
        whose entanglement s2 is; its region must then fit the chain (default: the operator's,
        and empty where only the state's region fits)
    sites
        length of the chain (default: endless)
    cut
        the operator's cut at time 0, or the first site of its interval (default: half of sites,
        or 0)
    width
        lengths of an interval; a state's starts at site X (default: all sites below the cut)
    backend
        no effect on this command (default: auto)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("predict", locals(), resumable=False)


def front(
    *,
    k: Numbers | None = None,
    t: Numbers | None = None,
    init: Literal["step", "otoc"] | None = None,
    dt: float | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The travelling wave: its shape, its speed and its logarithmic lag.

    Follows dz/dt = 4 z'' - 16 K^2 z (1 - z^2), and fits the front's position with x(t) = v t +
    b ln t + c0 + c1/sqrt(t) + c2/t over the last three quarters of the run. v_over_vc is that v
    over v_c = 16 sqrt(2) K; it should equal scheme_v_over_vc, the exact speed of the difference
    scheme. log_coefficient is b times the tail's decay_rate, and tends to -3/2.

    Columns: k, t, status, v_over_vc, scheme_v_over_vc, log_coefficient, decay_rate, dt,
    position_file, profiles_file.

    Parameters
    ----------
    k
        interaction strengths K (default: 0.02)
    t
        times to run to, in lattice units, each rounded up to a whole step; a fit needs 5/K^2,
        or 10/K^2 with otoc (default: 20/K^2 for each K)
    init
        a step in z, or the OTOC's two flipped sites (default: step)
    dt
        time step (default: 0.1, or less where K needs it)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("front", locals(), resumable=True)


def saddle(
    *,
    k: Numbers | None = None,
    x: Numbers | None = None,
    t: Numbers | None = None,
    observable: Literal["operator", "state"] | None = None,
    sites: Whole | None = None,
    cut: Whole | None = None,
    width: Numbers | None = None,
    refine: Whole | None = None,
    tol: float | None = None,
    max_sweeps: Whole | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The saddle point at finite X and T: operator or state entanglement.

    Solves for z, which runs forward from sharp walls at a region's cuts, and z-bar, which runs
    backward from those cuts at time T. For the operator they have moved by X; a state's region
    is the sites below X, or X to X + width − 1. s2, or action, is the second Renyi entropy, -ln
    purity, for small K: the sum of the columns hamiltonian, berry and boundary. Where several
    saddles compete, saddle names the least.

    Columns: k, x, t, status, action, hamiltonian, berry, boundary, sweeps, residual, s2, width,
    saddle, z_file, zbar_file, x_file, t_file.

    Parameters
    ----------
    k
        interaction strengths K; 0 is the free chain (default: 0.05)
    x
        distances X by which the operator's cuts move, or places of a state's cut, in whole
        sites (default: 0,40,160)
    t
        times T, in lattice units (default: 100)
    observable
        entanglement of the evolution operator, or of a state after a quench (default: operator)
    sites
        length of the chain (default: endless)
    cut
        the operator's cut at time 0, or the first site of its interval (default: half of sites,
        or 0)
    width
        lengths of an interval; a state's starts at site X (default: all sites below the cut)
    refine
        divide every time step by this, to check or sharpen a result (default: 1)
    tol
        stop when a sweep asks for no larger change in z-bar (default: 1e-06)
    max_sweeps
        give a saddle up after so many sweeps (default: 10000)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("saddle", locals(), resumable=True)


def strings(
    *,
    k: Numbers | None = None,
    sites: Whole | None = None,
    start: Numbers | None = None,
    t: Numbers | None = None,
    replicas: Whole | None = None,
    seed: Whole | None = None,
    sampler: Literal["exact", "brickwork", "master"] | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The density, OTOC, size and ends of a spreading Majorana string.

    Follows the Markov process of Majorana strings, which is exact at any K, from one starting
    string. For each K, time and site it prints the density, the OTOC with iγγ on that site and
    the next, the chances that the string begins (left) and ends (right) there, and the string's
    size, each with its standard error.

    Columns: t, site, density, density_err, otoc, otoc_err, left, left_err, right, right_err,
    size, size_err, replicas, sampler, k, t_file, site_file, density_file, otoc_file.

    Parameters
    ----------
    k
        interaction strengths K = Δ_I/Δ₀; 0 is allowed (default: 0.1)
    sites
        length of the chain, whose sites count from 0 (default: as far as the string can reach,
        to negative sites too; 20 for master)
    start
        sites of the starting string (default: the middle two, or 0,1 without sites)
    t
        times, in lattice units (default: 0:40:4)
    replicas
        replicas, rounded up to at least 32 whole blocks (of 256 for exact, 4 for brickwork)
        (default: 65536)
    seed
        seed of the random streams (default: 1)
    sampler
        exact samples the continuous-time law; brickwork is approximate, with steps of 0.25;
        master solves up to 24 sites with no sampling (default: exact)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("strings", locals(), resumable=True)


def butterfly(
    *,
    k: Numbers | None = None,
    sampler: Literal["exact", "brickwork"] | None = None,
    error: float | None = None,
    seed: Whole | None = None,
    replicas: Whole | None = None,
    depth: float | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The butterfly velocity and the front's diffusion constant at finite K.

    Follows the last site of long Majorana strings in a moving window, discards the transient,
    and runs until v_B/v_c has the standard error asked for. The variance of the front's place
    grows as 2 × diffusion × t.

    Columns: k, v_over_vc, v_over_vc_err, diffusion, diffusion_err, v_b, v_b_err, replicas,
    time, transient, sampler.

    Parameters
    ----------
    k
        interaction strengths K = Δ_I/Δ₀ (default: 1,0.5,0.2,0.1,0.05)
    sampler
        exact samples the continuous-time law; brickwork is approximate, and the one for K below
        0.02 (default: exact)
    error
        standard error of v_B/v_c at which to stop (default: 0.002)
    seed
        seed of the random streams (default: 1)
    replicas
        fronts side by side, rounded up to at least 32 whole blocks; raise it to fill a GPU or
        many cores (default: 256)
    depth
        depth of the window behind the front, in units of l = 1/K (default: 12)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("butterfly", locals(), resumable=True)


def purity(
    *,
    k: Numbers | None = None,
    sites: Whole | None = None,
    cut: Whole | None = None,
    x: Numbers | None = None,
    t: Numbers | None = None,
    observable: Literal["operator", "state"] | None = None,
    width: Numbers | None = None,
    method: Literal["plain", "guided"] | None = None,
    error: float | None = None,
    replicas: Whole | None = None,
    seed: Whole | None = None,
    sampler: Literal["exact", "brickwork", "master"] | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    checkpoint_every: Duration | None = None,
    shard: Words | None = None,
    quiet: bool = False,
) -> Result:
    """The purity and S₂ of the operator or a state on the lattice, at any K.

    Gives the noise-averaged purity of the evolution operator, cut at one place at time 0 and X
    sites further on at time t, and S₂ = −ln purity. Where no replica hits, kind is upper_bound:
    the purity is then an upper bound and S₂ a lower one, with 95% confidence. The method guided
    reaches any S₂, from populations that the saddle point steers toward the rare event. The
    sampler master also takes intervals, and the state after a quench, whose region is the sites
    below X, or X to X + width − 1.

    Columns: x, t, purity, purity_err, s2, s2_err, kind, hits, replicas, sampler, k, width,
    method, status.

    Parameters
    ----------
    k
        interaction strengths K = Δ_I/Δ₀; 0 is allowed (default: 0.05)
    sites
        length of the chain (default: endless; 20 for master)
    cut
        number of sites left of the first cut, with sites (default: half)
    x
        distances of the second cut from the first, of either sign; for a state, the places of
        its cut (default: 0)
    t
        times, in lattice units (default: 0:40:5)
    observable
        whose purity; state needs sampler="master" (default: operator)
    width
        lengths of an interval, with sampler="master" (default: one cut)
    method
        plain counts hits among replicas, and reaches S₂ of about ln(replicas); guided runs
        until it meets error (default: plain)
    error
        with method="guided", the standard error of S₂ to reach (default: 0.02)
    replicas
        replicas, rounded up to at least 32 whole blocks (of 256 for exact, 4 for brickwork)
        (default: 65536)
    seed
        seed of the random streams (default: 1)
    sampler
        exact samples the continuous-time law; brickwork is approximate, with steps of 0.25;
        master solves up to 24 sites with no sampling (default: exact)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    checkpoint_every
        with out, the time between checkpoints, such as 10m (default: 30s, or longer if that
        would cost over 1%)
    shard
        do only part I/N of the job, I from 0; slurm reads it from a job array, and slurm:0-7
        names the whole array
    quiet
        show no progress and log no notes
    """
    return run("purity", locals(), resumable=True)


def figures(
    *,
    only: Words | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike = "figures",
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """Every figure and table of the paper, with its data, on one page.

    Runs one ordinary command for each figure, into a folder of its own, and writes index.html,
    which shows each beside the paper's. Run again, it goes on from where it stopped. The
    figures are tension, lattice-tension, static-wall, moving-walls, travelling-wave,
    separation, excess, static-energy, saddle-fields, saddle-action, page-curve, interval,
    otoc-waves, light-cone, butterfly, butterfly-small-k, chain-tension, chain-corrections.

    Columns: figure, status, command.

    Parameters
    ----------
    only
        make and show only these figures, as NAME,NAME (default: all)
    backend
        where to compute (default: auto)
    devices
        the GPUs to use, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR (default: figures)
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("figures", locals(), resumable=False)


def bench(
    *,
    kernel: Words | None = None,
    repeats: Whole | None = None,
    seconds: float | None = None,
    peers: PathLike | None = None,
    report: PathLike | None = None,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """Compare the speed of every backend on this machine.

    Races portable Go, the assembly on one thread and on all, and each GPU, on each kernel over
    sizes and batches, after checking that they agree. It prints the median rate, its spread
    (the interquartile range over the median), the speedup over portable Go and the θ kernel's
    fraction of the FMA peak, and then the time for the whole curve g(v) at K = 0.005 by each
    method. It takes about a minute. An emulated GPU is never timed.

    Columns: kernel, sites, batch, backend, rate, unit, spread, speedup, peak_fraction, seconds,
    hardware, build.

    Parameters
    ----------
    kernel
        a LIST of theta, front, saddle, exact, brickwork, population, solution (default: all)
    repeats
        timings of each contender (default: 7)
    seconds
        the length of one timing (default: 0.04)
    peers
        race the programs in this TOML FILE too, as make bench-peers does
    report
        run the self-test first, and write both results to FILE, ready to contribute
    backend
        cpu leaves the GPUs out; cuda fails without one (default: auto)
    devices
        the GPUs to measure, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("bench", locals(), resumable=False)


def devices(
    *,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """List the CPU and the GPUs that this binary can use.

    The index is what devices takes, and counts only the GPUs that CUDA_VISIBLE_DEVICES leaves.
    fp64_ratio is the speed of double precision beside single; the θ update runs in double.

    Columns: backend, index, name, memory_mib, fp64_ratio, multiprocessors, compute_capability,
    watchdog.

    Parameters
    ----------
    backend
        what to list; auto is all that there is (default: auto)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("devices", locals(), resumable=False)


def selftest(
    *,
    backend: Literal["auto", "cpu", "cuda"] | None = None,
    devices: Words | None = None,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """Check that every backend gives the same bits on this machine.

    Runs every kernel on each instruction set of the CPU, on each GPU and on all GPUs together,
    and compares every bit with portable Go. It exits with 1 if any differs. Paste its output
    into a bug report.

    Columns: backend, device, kernel, status, detail.

    Parameters
    ----------
    backend
        what to test; auto is all that there is (default: auto)
    devices
        the GPUs to test, as a LIST such as 0,2 (default: all)
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("selftest", locals(), resumable=False)


def merge(
    shards: PathLike | Iterable[PathLike],
    *,
    threads: Whole | None = None,
    out: PathLike | None = None,
    no_plots: bool = False,
    quiet: bool = False,
) -> Result:
    """Join the shards of a job into the result of one unsharded run.

    Takes the run folders of all N shards, in any order, and only reads them. It names every
    shard that is missing, unfinished, repeated or from another job, and then writes nothing.

    Parameters
    ----------
    threads
        CPU threads (default: every core)
    out
        save results, arrays and plots in the folder DIR
    no_plots
        with out, draw no plots
    quiet
        show no progress and log no notes
    """
    return run("merge", locals(), resumable=False)

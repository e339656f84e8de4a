"""The constants that change an answer, and the evidence for each.

"Small" and "mid" are the half surveys of `tests.benchmarks.real`: seven networks of under 600
nodes, and eight of 1,000 to 5,000. Changes of ICL are means, and a plus is worse. Where a constant
is "a convention", no other value was measured. A few more are compiled into the kernels, and stand
there: the blocks that a node keeps (`N_SLOTS`), and the degree of a hub (`ties`).
"""

#: A change below this share of a bound, or of a score, is rounding.
ROUNDING = 1e-13

# The search.

#: The neighbours visited in an iteration, up to which more starts and restarts are affordable.
LIGHT_WORK = 1e5
#: Beyond this, attempts take turns, and a few blocks get only the spectral start. On a million
#: nodes in ten blocks, modularity's takes 2.5 times as long, and ends far behind.
HEAVY_WORK = 2e6
#: Failed restarts that end the search of a light graph. With 2, mid ICL is +0.09% in half the time.
PATIENCE = 10
#: The least gain in deviance, for each edge, to go on for. Half of it gives -0.02% for +18% time.
WORTHWHILE = 4e-3
#: Up to so many blocks, each smaller number is tried too. A convention, which fills `N_SLOTS`.
FEW_BLOCKS = 16
#: The share of the pairs that a start takes to lie anywhere, if it is rough or if it is refined.
#: The first for both costs small degree-corrected fits 0.09%. The second for both costs nothing on
#: mid ones, but `fit_links` and the check of `estimate` were measured with the first.
SMOOTHING, SMOOTHING_IF_REFINED = 0.2, 2e-3
#: The greedy start is for fewer nodes than this, and than this times the squared mean degree.
#: Without it small fits take three times as long. On the sparse mid graphs it costs 0.2 to 0.6%.
GREEDY_NODES, GREEDY_SPARSITY = 1600, 20
#: Its failed rounds. With 5, small plain fits lose 0.07% of ICL, and save a tenth of the time.
GREEDY_PATIENCE = 8

# Communities.

#: What the penalty overrates the first split by. Without it, the agreement with known groups falls
#: from 0.62 to 0.59. With it, up to 3 in 100 random graphs of 20 nodes split.
FIRST_SPLIT = 4.0
#: A block is a background below this multiple of the rate between blocks, if the logarithm of its
#: multiple is also below this share of the strongest one's. So is one whose largest piece holds
#: less than this share of it. They were chosen on planted graphs and fourteen real networks.
FAINT, FAINT_BESIDE, LARGEST_PIECE = 1.5, 0.2, 1 / 3

# Reading a sample. These are levels of tests, and so conventions.

#: Pairs were not asked about if they would otherwise be as empty with a smaller chance, and no more
#: than this share of the ties lies there.
CHANCE_OF_NOT_ASKED, STRAY_TIES = 0.05, 0.01
#: With stray missing pairs, those of a survey's non-respondents must be this unlikely by chance.
CHANCE_OF_A_SURVEY = 1e-6
#: There was no roster if, with one, the sample would have had a smaller chance. The population is
#: then estimated, if so many respondents were named by another.
CHANCE_OF_NO_ROSTER, FEWEST_NAMED = 0.01, 5
#: Rows are one end's word if non-respondents gave at most this share of those with respondents.
FROM_NON_RESPONDENTS = 0.1
#: Names were capped if so many answers are at the maximum, and so many would be expected beyond.
AT_THE_CAP, BEYOND_THE_CAP = 3, 2.0
#: Of the respondents that chance would leave unexplained, the share that a snowball may.
STRAY_RESPONDENTS = 0.03
#: Whole numbers with no more levels are the codes of categories, such as grades or offices.
MOST_CODES = 12
#: With fewer respondents, edges or non-edges, an error is not taken to be normal.
FEWEST_CASES = 10

# A design that nobody named. These were chosen on nine networks, and scored on five others.

#: The log of the Bayes factor that shows it, and the deviation of the prior on its log-odds shift.
EVIDENCE_OF_A_DESIGN, SHIFT_PRIOR = 1.0, 1.5
#: A sampling rate this near to 0 or 1 is at the edge of its range.
EDGE_OF_RATES = 0.005

# Errors.

#: The Gibbs sweeps for each nat of a node's mean entropy, the fewest, and the most work of them
#: all. With 30 sweeps in place of 100, the confidence in faint blocks is a further 0.04 too high.
GIBBS_SWEEPS, FEWEST_SWEEPS, GIBBS_WORK = 250, 3, 5e5
#: The nodes that each block has beforehand, and its nodes and edges where no blocks are evident.
#: Without the second, the confidence in faint blocks is up to 0.17 too high. Both were chosen on
#: the planted graphs of `tests.benchmarks.calibration` with seeds 0 to 3, and its surveys with 0.
PRIOR_MEMBERS, UNSUPPORTED_PRIOR = 12.0, 100.0

#: A snowball hides exp(this × the root of its excess closure) times the model's edges, give or take
#: half of that logarithm and the second. The third widens the error of an estimate from degrees.
#: They were chosen on 13 real networks, and scored on six others.
PER_CLOSURE, LEAST_DEVIATION, CLUSTERING = 2.0, 0.15, 1.5
#: Factors on the variance of a snowball of nominations, and of the double standard with degree
#: correction. Each was set on planted graphs, where the band was too narrow, and checked on others.
NOMINATIONS_WIDENING, BINNED_WIDENING = 2.0, 1.5
#: The θ of nodes that are summed as one class differ by at most this factor. A convention.
CLASS_RATIO = 3.0
#: So many pairs stand for all, in a mean. Its error is then a few parts in a thousand.
SAMPLED_PAIRS = 100_000

#: Of the fit behind links and estimates. Plain draws' intervals hold in 79% of surveys, not 93%.
DEFAULT_MODEL = "degree-corrected"

# Links. There is no measurement of any one alone: docs/links.md scores them together.

#: A fold hides one part in so many. Folds are taken until they hide enough edges, and with the
#: fewest a regression would do harm. So many pairs of each kind are described.
N_FOLDS, ENOUGH_HIDDEN, FEWEST_HIDDEN, DESCRIBED_PAIRS = 10, 4_000, 30, 24_000
#: The iterations of a fold's block models, and the resolution of the communities that start one.
LINKS_ITERATIONS, LINKS_RESOLUTION = 3, 4.0
#: The prior slopes of the block models and of resource allocation, and every slope's precision.
LINKS_PRIOR, LINKS_PRECISION = (0.7, 0.3), 8.0
#: The chances at which the curve that calibrates them may bend. A convention.
CALIBRATION_KNOTS = 0.03, 0.12, 0.4
#: The pairs that are rated for `top_missing`, and so many more for each that is asked for.
SHORTLIST, SHORTLIST_A_PAIR = 400_000, 8

# Completions. These were chosen on ten networks, of which four are scored in docs/accuracy.md.

#: How often each hidden tie chooses its target, and among how many candidates.
MOVES, CANDIDATES = 6, 6
#: With more hidden ties, a round of learning takes the last one's draw on, by so many moves.
MANY_TIES, FURTHER_MOVES = 4_000, 2
#: The rounds of learning that rule, the observed choices that each adds, and their candidates.
ROUNDS, CHOICES, RIVALS = 10, 600, 10
#: The precision of its slopes' prior. With fewer observed edges, there is no rule.
RULE_PRECISION, FEWEST_EDGES = 2.0, 20
#: Among many networks, the rule of them all counts for so many of each one's own choices. Those
#: with fewer edges also share their checks, of which there are so many for each draw of one.
COMMON_CHOICES, SHARED_CHECKS = 400, 2
#: A non-respondent's donor is among so many respondents on either side of it, by a regression that
#: is shrunk by so many pairs' worth.
DONORS, DONOR_SHRINKAGE = 5, 4.0
#: The edges of all the draws of `estimate` and of a summary's interval, and their fewest and most.
EDGES_OF_ALL_DRAWS = 4_000_000
INTERVAL_WORK = 2_000_000
FEWEST_DRAWS = 6
MOST_DRAWS = 100
#: However dense, a graph of up to so many nodes gets so many draws.
NODES_OF_USUAL_DRAWS, USUAL_DRAWS = 100_000, 20
#: The edges that a draw's searches for paths may visit, and the fewest searches.
PATH_STEPS, FEWEST_SOURCES = 20_000_000, 64

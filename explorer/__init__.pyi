# The public names. Editors read this list, and so does __init__.py.

from explorer.analysis.backtest import backtest as backtest
from explorer.analysis.budget.cores import anchored_core as anchored_core
from explorer.analysis.budget.cores import collapsed_core as collapsed_core
from explorer.analysis.budget.ties.functions import add_ties as add_ties
from explorer.analysis.budget.ties.functions import cut_ties as cut_ties
from explorer.analysis.budget.trusses import anchored_truss as anchored_truss
from explorer.analysis.budget.trusses import collapsed_truss as collapsed_truss
from explorer.analysis.budget.what_if import what_if as what_if
from explorer.analysis.communities.cores import diverse_kr_cores as diverse_kr_cores
from explorer.analysis.communities.cores import kr_cores as kr_cores
from explorer.analysis.communities.cores import maximum_kr_core as maximum_kr_core
from explorer.analysis.communities.cores import top_kr_cores as top_kr_cores
from explorer.analysis.communities.similarity import Cosine as Cosine
from explorer.analysis.communities.similarity import Euclidean as Euclidean
from explorer.analysis.communities.similarity import Haversine as Haversine
from explorer.analysis.communities.similarity import Jaccard as Jaccard
from explorer.analysis.communities.similarity import WeightedJaccard as WeightedJaccard
from explorer.analysis.cores import core_numbers as core_numbers
from explorer.analysis.cores import k_core as k_core
from explorer.analysis.cores import onion_layers as onion_layers
from explorer.analysis.doubt.doubt import Doubt as Doubt
from explorer.analysis.scores import vertex_scores as vertex_scores
from explorer.analysis.smallest.minimum import minimum_core as minimum_core
from explorer.analysis.sweep import sweep as sweep
from explorer.analysis.trusses import k_truss as k_truss
from explorer.analysis.trusses import truss_numbers as truss_numbers
from explorer.errors import InputError as InputError
from explorer.graph import Graph as Graph
from explorer.io import datasets as datasets
from explorer.io.read import read_graph as read_graph
from explorer.panels.app import Explorer as Explorer
from explorer.panels.tabs.budget import AnchorsPanel as AnchorsPanel
from explorer.panels.tabs.budget import CollapsersPanel as CollapsersPanel
from explorer.panels.tabs.communities import CommunitiesPanel as CommunitiesPanel
from explorer.panels.tabs.overview import OverviewPanel as OverviewPanel
from explorer.panels.tabs.smallest import SmallestGroupPanel as SmallestGroupPanel
from explorer.panels.teaching.game import Game as Game
from explorer.panels.teaching.player import Player as Player
from explorer.views.sweep import plot_sweep as plot_sweep

__version__: str

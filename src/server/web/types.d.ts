/** D3 5, loaded by a script tag. Debian packages no types for it. */
declare const d3: any;

type Choice = Record<string, string | number | boolean>;
interface Notice { code: string; detail: string; choices?: Choice[] }

interface Significance { chance_modularity: number; significant: boolean }

/** As in api/openapi.yaml, as far as the page uses it. */
interface ReadAs {
  format: string;
  options: Record<string, string | boolean | null>;
  edge_attributes: string[];
  node_attributes: string[];
  first_edges: { source: string; target: string; weight: number }[];
}

interface Job {
  id: string;
  graph_id: string;
  status: 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';
  queue_position: number | null;
  progress: { phase: string; fraction: number };
  options: Record<string, string | number | boolean | null>;
  created_at: string;
  warnings: Notice[];
  read_as: ReadAs | null;
  error: Notice | null;
  result: {
    modularity: number | null;
    community_count: number;
    dimension: number;
    resolution: number;
    objective: number | null;
    significance?: Significance | null;
    seconds: { total: number };
  } | null;
}

interface Dendrogram {
  leaves: string[];
  merges: [number, number, number, number][];
  modularity: (number | null)[];
  cut: number;
  leaf_sizes?: number[];
}

interface CurvePoint { dimension: number; modularity: number }

interface Level { k: number; min_resolution: number; max_resolution: number; clear: boolean }

interface Share { community: number; share: number }

interface Views {
  partition: {
    membership: Record<string, number>;
    confidence?: Record<string, number>;
    side?: Record<string, number>;
  };
  dendrogram: Dendrogram;
  curve: {
    points: CurvePoint[];
    best_dimension: number;
    peak_found: boolean;
    dimension_bound?: number;
    spectral_stage?: string;
  };
  embedding: { coordinates: Record<string, [number, number]> };
}

interface GraphData {
  directed?: boolean;
  nodes: { id: string; side?: number }[];
  edges: { source: string; target: string; weight: number }[];
}

interface GraphSummary {
  node_count: number;
  edge_count: number;
  component_count: number;
  directed: boolean;
  signed: boolean;
}

interface Overview {
  nodes: {
    id: number;
    size: number;
    community: number | null;
    internal_weight: number;
    evidence: number;
    weak: boolean;
    centroid: [number, number];
    members: string[];
  }[];
  links: (Edge & { negative_weight?: number })[];
}

interface Comparison {
  node_count: number;
  ami: number;
  nmi: number;
  ari: number;
  other_modularity: number | null;
  warnings: Notice[];
  matches: { community: number; size: number; match: number | string; overlap: number }[];
}

interface Edge { source: number; target: number; weight: number }

/**
 * A finished job. Nodes are numbered as the dendrogram's leaves. Of a large graph only the top of
 * the tree is loaded, and each of its "nodes" is a cluster.
 */
interface Model {
  job: Job & Views;
  ids: string[];
  edges: Edge[];
  strength: Float64Array;
  edgeCount: number;
  isDirected: boolean;
  /** Best first. */
  levels: Level[];
  /** Of each node, if the graph has two. */
  sides: (number | undefined)[];
  /** Of a large graph: the best-connected members of each leaf. */
  members: string[][] | null;
  /** For each cluster of the tree, its colour and shape; a larger child keeps its parent's. */
  styles: Int32Array;
}

interface Community {
  /** Its place among the communities, largest first. */
  number: number;
  /** The number that the server gives it, which a start carries over. */
  id: number;
  size: number;
  style: number;
  /** Best connected first. */
  nodes: number[];
  internal: number;
  /** Whatever the signs, like the next. */
  volume: number;
  boundary: number;
  /** Once the cut is judged, like the next. */
  evidence?: number;
  isWeak?: boolean;
}

/** The tree, cut after some merges. */
interface Cut {
  merges: number;
  communities: Community[];
  /** For each node, and each cluster below the cut. */
  label: Int32Array;
  /** What only the server can say of a cut comes a moment later. */
  isJudged: boolean;
  shares: Map<string, Share[]> | null;
}

interface State {
  model: Model;
  cut: Cut;
  /** A community's number, or -1. */
  selected: number;
}

interface Actions {
  select(community: number): void;
  moveCut(merges: number): void;
}

/** A view is told the state, and the one before if that was of the same job. */
type View = (state: State, previous: State | null) => void;

/** Something drawn on a canvas: a node, or a whole community. */
interface Mark {
  x: number;
  y: number;
  radius: number;
  /** A node that it stands for, whose community gives its colour. */
  node: number;
  label: string;
  /** A node within a cluster, which has no number of its own. */
  member?: string;
  isCommunity: boolean;
  side?: number;
}

interface Link {
  source: Mark;
  target: Mark;
  weight: number;
  isNegative?: boolean;
  hasArrow?: boolean;
}

interface Scene { marks: Mark[]; links: Link[]; note: string }

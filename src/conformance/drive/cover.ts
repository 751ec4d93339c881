/** A greedy path cover of a whole graph: a run always heads for the nearest edge that is still wanted. */
import { anyOf } from "../../support/random.js";
import type { Ledger } from "./ledger.js";
import type { Edge, Node, StepGraph } from "./step-graph.js";

/** Picks an edge from `at` that is not barred, when `left` more edges may be taken. */
export type Strategy = (at: Node, barred: ReadonlySet<Edge>, left: number) => Edge | undefined;

/** Edges to take, the last first. */
type Route = Edge[];

export class Cover {
  /** Nodes from which a search found nothing wanted. Only the search from the root enters them. */
  private readonly exhausted = new Set<Node>();
  /** Each run goes on with this search, as a new one would take time quadratic in the graph. */
  private fromRoot?: Iterator<Route, unknown>;

  constructor(
    private readonly graph: StepGraph,
    private readonly ledger: Ledger,
    private readonly random: () => number,
  ) {}

  /** For one run. */
  strategy(): Strategy {
    let route: Route = [];
    return (at, barred, left) => {
      if (route.at(-1)?.from !== at) {
        route = at === this.graph.root ? this.firstRoute(left) : this.nextRoute(at, barred, left);
        if (route.length > 0) this.ledger.headFor(route[0]);
      }
      return route.pop();
    };
  }

  private firstRoute(left: number): Route {
    const resumed = this.fromRoot?.next();
    if (resumed && !resumed.done) return resumed.value;
    this.fromRoot = this.routes(this.graph.root, left, (edge) => this.ledger.isOpen(edge));
    const fresh = this.fromRoot.next();
    return fresh.done ? [] : fresh.value;
  }

  private nextRoute(at: Node, barred: ReadonlySet<Edge>, left: number): Route {
    const found = this.routes(
      at,
      left,
      (edge) => !this.exhausted.has(edge.to) && !barred.has(edge) && this.ledger.isOpen(edge),
    ).next();
    if (!found.done) return found.value;
    for (const node of found.value) this.exhausted.add(node);
    return [];
  }

  /**
   * Breadth first, yields a route of at most `left` edges that ends with a wanted one, for as long as
   * there is one. Returns the nodes that it met, unless `left` cut it short.
   */
  private *routes(
    start: Node,
    left: number,
    mayPass: (edge: Edge) => boolean,
  ): Generator<Route, Iterable<Node>> {
    const reachedBy = new Map<Node, Edge | null>().set(start, null);
    for (let level = [start], depth = 0; level.length > 0; depth++) {
      if (depth >= left) return [];
      const next: Node[] = [];
      for (const node of level) {
        for (let last; (last = this.wantedFrom(node));) {
          const route = [last];
          for (let edge; (edge = reachedBy.get(route[route.length - 1].from));) route.push(edge);
          // An edge may have closed since the search passed it.
          if (!route.slice(1).every(mayPass)) break;
          yield route;
        }
        for (const edge of this.graph.edgesFrom(node)) {
          if (reachedBy.has(edge.to) || !mayPass(edge)) continue;
          reachedBy.set(edge.to, edge);
          next.push(edge.to);
        }
      }
      level = next;
    }
    return reachedBy.keys();
  }

  /** A wanted edge; if possible a self-loop, or else one after which another is wanted. */
  private wantedFrom(node: Node): Edge | undefined {
    const wanted = this.graph.edgesFrom(node).filter(this.isWanted);
    if (wanted.length <= 1) return wanted[0];
    const loop = wanted.find(({ to }) => to === node);
    if (loop) return loop;
    const onward = wanted.filter(({ to }) => this.graph.edgesFrom(to).some(this.isWanted));
    return anyOf(this.random, onward.length > 0 ? onward : wanted);
  }

  private readonly isWanted = (edge: Edge): boolean => this.ledger.isWanted(edge);
}

// The points of a run, and the faults that can be injected there.

/** Faults that strike from outside, at any point: the caller aborts, or the lease is lost with a report or without. */
const outside = ["abort", "lose lease", "expire lease"] as const;

/** Faults that the step or statement itself acts out. */
export type Mishap = "delay" | "fail" | "conflict" | "disconnect" | "silence";
export type FaultKind = Mishap | (typeof outside)[number];

export interface Fault {
  /** The index of the point, among those that the run passes. */
  readonly at: number;
  readonly kind: FaultKind;
  /** For a fault from outside, how many turns of the microtask queue after the point it strikes. */
  readonly lag: number;
}

export interface Point {
  readonly label: string;
  readonly kinds: readonly FaultKind[];
}

/** How many milliseconds a delay adds. */
export const delay = 15;
/** How long a silent connection takes to be found dead. */
export const silence = 60_000;

/** A failure that the test itself brought about. */
export class Injected extends Error {}
/** One that the manager calls retryable. */
export class Conflict extends Injected {}

/** What the faults from outside act on. */
export interface Targets {
  abort(): void;
  hasLease(): boolean;
  loseLease(isReported: boolean): void;
  log(line: string): void;
}

/** Counts the points that a run passes, and injects a schedule's faults. */
export class Injector {
  readonly points: Point[] = [];
  readonly injected: FaultKind[] = [];

  constructor(
    private readonly faults: readonly Fault[],
    private readonly targets: Targets,
  ) {}

  /** Passes a point, and gives the one of `mishaps` that the caller is to act out, if any. */
  pass(label: string, mishaps: readonly Mishap[] = []): Mishap | undefined {
    const kinds = [...mishaps, ...(this.targets.hasLease() ? outside : (["abort"] as const))];
    const fault = this.faults.find(({ at, kind }) => at === this.points.length && kinds.includes(kind));
    this.points.push({ label, kinds });
    this.targets.log(fault ? `${label}  <-- ${fault.kind}${fault.lag ? `, ${fault.lag} microtasks later` : ""}` : label);
    if (!fault) return undefined;
    this.injected.push(fault.kind);
    const mishap = mishaps.find((kind) => kind === fault.kind);
    if (!mishap) void this.#strike(fault);
    return mishap;
  }

  async #strike({ kind, lag }: Fault): Promise<void> {
    for (let turn = 0; turn < lag; turn++) await undefined;
    if (kind === "abort") this.targets.abort();
    else this.targets.loseLease(kind === "lose lease");
  }
}

// Types can need a part in ways that the analysis misses, so the code is compiled against the slice to be sure.
import type ts from 'typescript';
import type { FilePlace } from '../../consumer/project.js';
import { type Slice, USAGE_KEYS } from '../../openapi/slices/slice.js';
import { isWritten, type Origins } from './code/origins.js';
import type { Compiler } from './code/program.js';
import { placeAt } from './code/syntax.js';
import { type Detail, type Fallback, sliceFor } from './slices.js';
import { hasTypes, overlayOf, type Subject } from './subject.js';
import type { OperationUse } from './usages.js';

interface Fault {
  path: string;
  start: number;
  place: FilePlace;
}

export interface CheckedSlices {
  slices: (Slice | undefined)[];
  fallbacks: Fallback[];
  /** What compiles with the whole contract, but not with these slices. */
  faults: Fault[];
}

function errorsIn(program: ts.Program, files: string[]): Map<string, ts.Diagnostic> {
  const diagnostics = files.flatMap((name) => {
    const file = program.getSourceFile(name);
    return file ? [...program.getSemanticDiagnostics(file)] : [];
  });
  return new Map(diagnostics.map((each) => [`${each.file?.fileName} ${each.start} ${each.code}`, each]));
}

/** The expressions that an operation's data and requests pass through. */
function nodesOf({ bodies, requests }: OperationUse): ts.Node[] {
  const written = requests.flatMap(({ query, header, path, body }) => [...query, ...header, ...path, ...body]);
  const own = bodies.filter(({ source }) => source === 'generated');
  return [
    ...own.flatMap(({ visited, mutations }) => [...visited.keys(), ...mutations]),
    ...written.filter(isWritten).map(({ node }) => node),
  ];
}

type Closeness = (fault: Fault, nodes: ts.Node[]) => boolean;

/** From the operations that are most likely to be at fault to all. */
const CIRCLES: Closeness[] = [
  ({ path, start }, nodes) =>
    nodes.some((node) => node.pos <= start && start < node.end && node.getSourceFile().fileName === path),
  ({ path }, nodes) => nodes.some((node) => node.getSourceFile().fileName === path),
  () => true,
];

/** The slices, without the details of any operation with which the code would no longer compile. */
export async function checkedSlices(
  compiler: Compiler,
  origins: Origins,
  subjects: Subject[],
  withDetails: boolean,
): Promise<CheckedSlices> {
  const { program: wide, files } = origins.references;
  const names = [...files].map(({ fileName }) => fileName);
  const generated = subjects.filter(hasTypes);
  let known: Map<string, ts.Diagnostic> | undefined;

  async function attempt(fallbacks: Fallback[]): Promise<CheckedSlices> {
    const slices = subjects.map((subject) => sliceFor(subject, origins, withDetails ? fallbacks : undefined));
    if (generated.length === 0) return { slices, fallbacks, faults: [] };
    const errors = errorsIn(compiler.compile(await overlayOf(subjects, slices)), names);
    if (errors.size > 0) known ??= errorsIn(wide, names);
    const faults = [...errors].flatMap(([key, { file, start = 0 }]) =>
      known?.has(key) || !file ? [] : { path: file.fileName, start, place: placeAt(file, start) },
    );
    return { slices, fallbacks, faults };
  }

  const uses = generated.flatMap(({ usages }) =>
    [...usages.operations.values()].map((use) => ({ use, nodes: nodesOf(use) })),
  );
  /** The details that are still there, of the operations that are closest to a fault. */
  function suspects({ faults, fallbacks }: CheckedSlices, details: readonly Detail[]): Fallback[] {
    const isLeftOut = (use: OperationUse, detail: Detail) =>
      fallbacks.some((each) => each.use === use && each.detail === detail);
    const open = uses.filter(({ use }) => USAGE_KEYS.some((detail) => !isLeftOut(use, detail)));
    const isClose = CIRCLES.find((circle) => open.some(({ nodes }) => faults.some((fault) => circle(fault, nodes))));
    return open.flatMap(({ use, nodes }) => {
      const fault = faults.find((each) => isClose?.(each, nodes));
      return details.flatMap((detail) => (fault && !isLeftOut(use, detail) ? { use, detail, place: fault.place } : []));
    });
  }

  /** Leaves out one kind of detail if that helps, and otherwise all. */
  async function improved(current: CheckedSlices): Promise<CheckedSlices | undefined> {
    for (const details of [...USAGE_KEYS.map((each) => [each]), USAGE_KEYS]) {
      const more = suspects(current, details);
      const next = more.length > 0 ? await attempt([...current.fallbacks, ...more]) : undefined;
      if (details === USAGE_KEYS || (next && next.faults.length < current.faults.length)) return next;
    }
    return undefined;
  }

  let result = await attempt([]);
  while (withDetails && result.faults.length > 0) {
    const next = await improved(result);
    if (!next) break;
    result = next;
  }
  return result;
}

import type { ReleaseInfo } from '../../registry/entries/release-info.js';
import { InputError, linesOf, WaybillError } from '../../support/errors.js';
import { counted } from '../../support/text.js';

/** A release that a team made before it used Waybill. It needs a version or a label. */
export interface ReleaseToImport extends ReleaseInfo {
  /** A file, a URL or `<git revision>:<path>`. */
  source: string;
  /** Without one, it gets the lowest that its changes allow. */
  version?: string;
  releasedAt?: string | Date;
}

const SHOWN_PROBLEMS = 20;

/** Collects what is wrong with each release, so that one run names all of it. */
export class Problems {
  readonly #problems: string[] = [];
  readonly #remedies = new Set<string>();

  get isEmpty(): boolean {
    return this.#problems.length === 0;
  }

  add(subject: string, problem: string, ...remedies: string[]): void {
    this.#problems.push(problem.startsWith(subject) ? problem : `${subject}: ${problem}`);
    for (const remedy of remedies) this.#remedies.add(remedy);
  }

  /** Undefined when the step failed for its input. A registry that does not verify is no such problem. */
  async noting<Value>(subject: string, step: () => Promise<Value>): Promise<Value | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof WaybillError) || error.exitCode === 3) throw error;
      const { message, remedy } = linesOf(error);
      this.add(subject, message.join(' '), ...remedy);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.isEmpty) return;
    const { length } = this.#problems;
    const more = length > SHOWN_PROBLEMS ? [`… and ${length - SHOWN_PROBLEMS} more`] : [];
    const heading = `${counted(length, 'release')} cannot be imported, so none was`;
    throw new InputError('bad-history', [heading, ...this.#problems.slice(0, SHOWN_PROBLEMS), ...more], {
      remedy: [...[...this.#remedies].slice(0, 3), 'Or leave them out. For tags, add: --skip <tag or pattern>'],
    });
  }
}

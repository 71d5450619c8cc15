// A registration speaks for one consumer, so a wrong one is set apart and does not stop the readers of its log.
import type { Slice } from '../../openapi/slices/slice.js';
import { DataFault, record } from '../../support/data-checks.js';
import type { ContractEvent, RegisterEvent } from '../entries/entry.js';
import { SLICE_FIELDS } from '../entries/entry-checks.js';
import { fault } from '../faults.js';
import { hasEffect, type JudgedEntry } from '../trust/authority.js';

export interface RegistrationFault {
  code: 'malformed-entry' | 'invalid-entry';
  problem: string;
}

const sliceShape = record<Slice>(SLICE_FIELDS);

export function registrationFault(
  { slice, version }: RegisterEvent,
  isPublished: boolean,
): RegistrationFault | undefined {
  try {
    sliceShape(slice);
  } catch (error) {
    if (!(error instanceof DataFault)) throw error;
    error.path.unshift('slice');
    return { code: 'malformed-entry', problem: error.describe() };
  }
  if (isPublished) return undefined;
  return { code: 'invalid-entry', problem: `it is about version ${version}, which was not published` };
}

/** Such an entry breaks the format, and earlier releases of Waybill refuse its log, so `verify` does not let it pass. */
export function checkRegistrations({ entries }: { entries: JudgedEntry<ContractEvent>[] }): void {
  const published = new Set<string>();
  for (const entry of entries) {
    const { body, path } = entry;
    if (body.kind === 'publish') published.add(body.version);
    const found = body.kind === 'register' && hasEffect(entry) && registrationFault(body, published.has(body.version));
    if (found)
      throw fault(found.code, path, found.problem, `Have a root run: waybill set-aside ${path} --reason <why>`);
  }
}

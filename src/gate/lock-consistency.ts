// Checks that waybill.json, the lock and the generated files agree.
import { join } from 'node:path';
import {
  CONFIG_FILE,
  type ContractConfig,
  hasClient,
  outputOf,
  type Selection,
  selectionOf,
} from '../consumer/config.js';
import { staleFiles } from '../consumer/generated-files.js';
import { LOCK_FILE, type LockedContract } from '../consumer/lock.js';
import { isInRange, type Project, placeOf } from '../consumer/project.js';
import { counted } from '../support/text.js';
import { originFindings } from './client-origin.js';
import type { GateFinding } from './result.js';

const NEXT = 'waybill generate';

export function notLocked(project: Project, name: string): GateFinding {
  const message = `${CONFIG_FILE} lists ${name}, but ${LOCK_FILE} does not hold it`;
  return { code: 'not-locked', level: 'error', message, places: [placeOf(project, 'config', name)], next: NEXT };
}

/** Its generated code may still be in use, and nothing would check it. */
export function notListed(project: Project, name: string): GateFinding {
  const message = `${LOCK_FILE} holds ${name}, but ${CONFIG_FILE} does not list it`;
  return { code: 'not-listed', level: 'error', message, places: [placeOf(project, 'lock', name)], next: NEXT };
}

function configFindings(project: Project, name: string, config: ContractConfig, locked: LockedContract): GateFinding[] {
  const stale = (field: string, message: string): GateFinding => ({
    code: 'stale-lock',
    level: 'error',
    message,
    places: [placeOf(project, 'config', name, field)],
    next: NEXT,
  });
  const [wanted, held] = [selectionOf(config), selectionOf(locked.selection)];
  const differing: string[] = (Object.keys(wanted) as (keyof Selection)[]).filter(
    (field) => JSON.stringify(wanted[field]) !== JSON.stringify(held[field]),
  );
  if (outputOf(name, config) !== locked.output) differing.push('output');
  if (hasClient(config) !== Object.hasOwn(locked.files, 'index.ts')) differing.push('client');
  const findings = differing.map((field) => stale(field, `${CONFIG_FILE} and ${LOCK_FILE} disagree on "${field}"`));
  if (isInRange(locked.version, config.range)) return findings;
  return [stale('range', `the locked version ${locked.version} is outside the range "${config.range}"`), ...findings];
}

async function fileFindings({ folder }: Project, locked: LockedContract): Promise<GateFinding[]> {
  const stale = await staleFiles(folder, locked);
  return [true, false].flatMap((isMissing): GateFinding[] => {
    const [first, ...others] = stale
      .filter(({ missing }) => missing === isMissing)
      .map(({ file }) => join(folder, file));
    if (first === undefined) return [];
    const subject = others.length > 0 ? `${first} and ${counted(others.length, 'more generated file')}` : first;
    const [one, several] = isMissing ? ['is missing', 'are missing'] : ['was edited', 'were edited'];
    return [
      {
        code: isMissing ? 'missing-file' : 'edited-file',
        level: 'error',
        message: `${subject} ${others.length > 0 ? several : one}`,
        places: [first, ...others].map((file) => ({ file })),
        next: NEXT,
      },
    ];
  });
}

export async function lockInconsistencies(
  project: Project,
  name: string,
  config: ContractConfig,
  locked: LockedContract,
): Promise<GateFinding[]> {
  const edited = await fileFindings(project, locked);
  const ofFiles = edited.length > 0 ? edited : await originFindings(project, name, locked);
  return [...configFindings(project, name, config, locked), ...ofFiles];
}

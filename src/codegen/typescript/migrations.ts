// migrations.ts, and under versions/ the types and the validator of each earlier form of a message.
import { sliceDocument } from '../../openapi/slices/slice.js';
import { checkVersion } from '../../registry/state/versions.js';
import { InputError } from '../../support/errors.js';
import type { SdkInput, SdkRelease } from '../sdk.js';
import type { Component } from './definitions.js';
import { Project } from './project.js';
import { LOCAL_IMPORT } from './runtime-files.js';
import { indented, literal } from './text.js';

/** A message as one or more releases in a row have it. */
interface Form {
  project: Project;
  component: Component;
  /** Holds no wording, so two forms with the same code accept the same values. */
  validatorCode: string;
  releases: SdkRelease[];
}

function componentOf(project: Project, message: string): Component | undefined {
  return project.definitions.components.find(({ key }) => key === message);
}

function formIn(release: SdkRelease, message: string, contract: string): Form {
  // It names a folder and an import.
  checkVersion(release.version);
  const sliced = sliceDocument(release.document, { messages: [message] }, { skipMissing: true });
  const project = new Project(sliced, release.document, false);
  const component = componentOf(project, message);
  if (!component) {
    throw new InputError('no-such-message', `${contract}@${release.version} has no schema "${message}" to migrate`, {
      remedy: 'In "migrateFrom", give a version from which on every release has it.',
    });
  }
  project.validators.nameOf(component.schema);
  return { project, component, validatorCode: project.validators.print(), releases: [release] };
}

function formsOf(message: string, releases: SdkRelease[], contract: string): Form[] {
  const forms: Form[] = [];
  for (const release of releases) {
    const form = formIn(release, message, contract);
    const previous = forms.at(-1);
    if (previous?.validatorCode === form.validatorCode) previous.releases.push(release);
    else forms.push(form);
  }
  return forms;
}

function printMessage(current: Component, forms: Form[], project: Project, modules: Map<string, string>) {
  const { name, pointer } = current;
  const imports: string[] = [];
  const named = forms.map((form, index) => {
    const { releases, component, project: older, validatorCode } = form;
    if (index === forms.length - 1) {
      return { releases, type: `$types.${name}`, check: `$checks.${project.validators.nameOf(current.schema)}` };
    }
    const [folder, alias] = [`versions/${name}/${releases[0]?.version}`, `$${name}$${index + 1}`];
    modules.set(`${folder}/types`, older.types.print().join('\n'));
    modules.set(`${folder}/validators`, validatorCode.replace(LOCAL_IMPORT, "$1'../../../$3.js';"));
    for (const warning of older.warnings) project.warnings.add(`In ${releases[0]?.version}, ${warning}`);
    imports.push(
      `import type * as ${alias} from './${folder}/types.js';\n`,
      `import * as ${alias}$checks from './${folder}/validators.js';\n`,
    );
    const check = `${alias}$checks.${older.validators.nameOf(component.schema)}`;
    return { releases, type: `${alias}.${component.name}`, check };
  });
  const chain = named.flatMap(({ releases, ...form }) => releases.map((release) => ({ ...release, ...form })));
  const versions = chain.map(({ version, type }) => `${literal(version)}: ${type};`);
  const at = (version = '') => `${name}Versions[${literal(version)}]`;
  const steps = chain.slice(1).map(({ version, type }, index) => {
    const before = chain[index];
    return `${literal(version)}${before?.type === type ? '?' : ''}: (older: ${at(before?.version)}) => ${at(version)};`;
  });
  const releases = chain.map(
    ({ version, digest, check }) =>
      `[{ name: $contract.name, version: ${literal(version)}, digest: ${literal(digest)} }, ${check}],`,
  );
  const code = `/** The payload in each version that can be read. */
export interface ${name}Versions {
${indented(versions.join('\n'))}
}

/** By the version that each step leads to. A step is optional where the schema stayed the same. */
export type ${name}Migrations = ${steps.length > 0 ? `{\n${indented(steps.join('\n'))}\n}` : 'Record<string, never>'};

export function create${name}Decoder(steps: ${name}Migrations): MessageDecoder<$types.${name}> {
  return $makeDecoder(${literal(pointer)}, [
${indented(indented(releases.join('\n')))}
  ], steps);
}
`;
  return { imports, code };
}

export function printMigrations(project: Project, input: SdkInput): Map<string, string> {
  const modules = new Map<string, string>();
  const messages = Object.entries(input.earlier ?? {}).map(([message, earlier]) => {
    const current = componentOf(project, message);
    if (current) return printMessage(current, formsOf(message, [...earlier, input], input.contract), project, modules);
    // Refuses a name that the whole contract lacks.
    sliceDocument(input.document, { messages: [message] });
    throw new InputError('migration-outside-slice', `"${message}" is to be migrated, but is not in the slice`, {
      remedy: 'Add it to "messages".',
    });
  });
  if (messages.length === 0) return modules;
  const head = `import { contract as $contract } from './contract.js';
import { type MessageDecoder, makeMessageDecoder as $makeDecoder } from './runtime/migrate.js';
import type * as $types from './types.js';
import * as $checks from './validators.js';
${messages.flatMap(({ imports }) => imports).join('')}
export { type DecodedMessage, type MessageDecoder, MessageError, type Upgraded } from './runtime/migrate.js';
`;
  return modules.set('migrations', [head, ...messages.map(({ code }) => code)].join('\n'));
}

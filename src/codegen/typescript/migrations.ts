// migrations.ts, and under versions/ the types and the validator of each earlier form of a message.
import { sliceDocument } from '../../openapi/slices/slice.js';
import { checkVersion } from '../../registry/state/versions.js';
import { InputError } from '../../support/errors.js';
import type { SdkInput, SdkRelease } from '../sdk.js';
import type { Component } from './definitions.js';
import { Project } from './project.js';
import { LOCAL_IMPORT } from './runtime-files.js';
import { indented, literal } from './text.js';
import { printTypes } from './types-module.js';

/** A message as one or more releases in a row have it. */
interface Form {
  project: Project;
  component: Component;
  /** The strict validators. They hold no wording, so two forms with the same code allow the same values. */
  strictCode: string;
  releases: SdkRelease[];
}

function componentOf(project: Project, message: string): Component | undefined {
  return project.definitions.components.find(({ key }) => key === message);
}

function formIn(release: SdkRelease, message: string, input: SdkInput, isTolerant: boolean): Form {
  // It names a folder and an import.
  checkVersion(release.version);
  const sliced = sliceDocument(release.document, { messages: [message] }, { skipMissing: true });
  const project = new Project(sliced, release.document, { isTolerant, valueTypes: input });
  const component = componentOf(project, message);
  if (!component) {
    throw new InputError(
      'no-such-message',
      `${input.contract}@${release.version} has no schema "${message}" to migrate`,
      {
        remedy: 'In "migrateFrom", give a version from which on every release has it.',
      },
    );
  }
  project.conversions.validatorOf(project.asRead(component.schema));
  // A renamed value needs a step, although tolerant validators do not change for it.
  const strictCode = isTolerant ? formIn(release, message, input, false).strictCode : project.validators.print();
  return { project, component, strictCode, releases: [release] };
}

function formsOf(message: string, releases: SdkRelease[], input: SdkInput, isTolerant: boolean): Form[] {
  const forms: Form[] = [];
  for (const release of releases) {
    const form = formIn(release, message, input, isTolerant);
    const previous = forms.at(-1);
    if (previous?.strictCode === form.strictCode) previous.releases.push(release);
    else forms.push(form);
  }
  return forms;
}

function printMessage(current: Component, forms: Form[], project: Project, modules: Map<string, string>) {
  const { name, pointer } = current;
  const imports: string[] = [];
  const newest = project.asRead(current.schema);
  const newestType = `$types.${project.typeOfComponent(current, newest)}`;
  const named = forms.map((form, index) => {
    const { releases, component, project: older } = form;
    if (index === forms.length - 1) {
      return { releases, type: newestType, check: `$checks.${project.conversions.validatorOf(newest)}` };
    }
    const [folder, alias] = [`versions/${name}/${releases[0]?.version}`, `$${name}$${index + 1}`];
    const schema = older.asRead(component.schema);
    const type = `${alias}.${older.typeOfComponent(component, schema)}`;
    for (const [module, code] of Object.entries({ types: printTypes(older), validators: older.validators.print() })) {
      modules.set(`${folder}/${module}`, code.replace(LOCAL_IMPORT, "$1'../../../$3.js';"));
    }
    for (const warning of older.warnings) project.warnings.add(`In ${releases[0]?.version}, ${warning}`);
    imports.push(
      `import type * as ${alias} from './${folder}/types.js';\n`,
      `import * as ${alias}$checks from './${folder}/validators.js';\n`,
    );
    const check = `${alias}$checks.${older.conversions.validatorOf(schema)}`;
    return { releases, type, check };
  });
  const chain = named.flatMap(({ releases, ...form }) => releases.map((release) => ({ ...release, ...form })));
  const versions = chain.map(({ version, type }) => `${literal(version)}: ${type};`);
  const at = (version = '') => `${name}Versions[${literal(version)}]`;
  const steps = chain.slice(1).map(({ version, type }, index) => {
    const before = chain[index];
    return `${literal(version)}${before?.type === type ? '?' : ''}: (older: ${at(before?.version)}) => ${at(version)};`;
  });
  const readers = project.isTolerant ? ', readers: $contract.readers' : '';
  const releases = chain.map(
    ({ version, digest, check }) =>
      `[{ name: $contract.name, version: ${literal(version)}, digest: ${literal(digest)}${readers} }, ${check}],`,
  );
  const code = `/** The payload in each version that can be read. */
export interface ${name}Versions {
${indented(versions.join('\n'))}
}

/** By the version that each step leads to. A step is optional where the schema stayed the same. */
export type ${name}Migrations = ${steps.length > 0 ? `{\n${indented(steps.join('\n'))}\n}` : 'Record<string, never>'};

export function create${name}Decoder(steps: ${name}Migrations): MessageDecoder<${newestType}> {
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
    if (current)
      return printMessage(current, formsOf(message, [...earlier, input], input, project.isTolerant), project, modules);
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

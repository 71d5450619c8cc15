// Joins the files of a source into one document in which every `$ref` is a local pointer that leads somewhere.

import { copyJson } from '../../json/key-order.js';
import { childPointer, pointerKeys, pointerOfReference, referenceTo, valueAt } from '../../json/pointer.js';
import { isObject, type Json, type JsonObject, member, membersOf, setMember } from '../../json/value.js';
import type { SourceLocation, SourceWarning } from '../../openapi/source-document.js';
import { type Kind, sectionOf, walkStructure } from '../../schema/reading/document-structure.js';
import { InputError } from '../../support/errors.js';
import { MAX_DEPTH, MAX_REPEATED_VALUES } from '../limits.js';
import type { Origin } from '../origins/origin.js';
import { placeIn, placeOf } from '../text/parsed-file.js';
import { unusedComponentName } from './component-names.js';
import { settleDialects } from './file-dialects.js';
import { nearest } from './nearest.js';
import { isMappingReference, isSelfContained } from './quick-check.js';
import { type FilePointer, keyOf, Resolver, type SourceFile, valueAtPointer } from './resolver.js';

export interface Bundle {
  document: JsonObject;
  warnings: SourceWarning[];
  locate(pointer: string): SourceLocation;
}

/** A reference in the bundle: `holder[key]`, at `pointer`, which the user wrote at `from`. */
interface Reference {
  holder: JsonObject;
  key: string;
  kind: Kind;
  pointer: string;
  from: FilePointer;
}

const SWAGGER_SECTIONS: Partial<Record<Kind, string>> = {
  schema: '/definitions',
  parameter: '/parameters',
  response: '/responses',
};

/** The memory that tracking one inlined value takes, counted in values. */
const COST_OF_PLACING = 100;

function sizeOf(value: Json | undefined): number {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? 1 + (value.length >> 7) : 1;
  return Object.values(value).reduce<number>((size, item) => size + sizeOf(item), 1);
}

function locationOf({ file, pointer }: FilePointer): SourceLocation {
  const line = file.lineOf(pointer);
  return { file: file.name, pointer, ...(line !== undefined && { line }) };
}

class Bundler {
  readonly document: JsonObject;
  readonly warnings: SourceWarning[] = [];
  private readonly resolver: Resolver;
  /** Where each part of the bundle came from, and where each part of a file went. */
  private readonly sources = new Map<string, FilePointer>();
  private readonly homes = new Map<string, string>();
  private readonly walked = new Set<JsonObject>();
  private readonly collected = new Set<string>();
  private readonly identified = new Map<string, JsonObject>();
  /** References that decide where their target goes in the bundle. They go first, so that the others can point there. */
  private readonly placing: Reference[] = [];
  private readonly pointing: Reference[] = [];
  private repeatedValues = 0;
  private declaresDialect = false;

  constructor(
    private readonly root: SourceFile,
    origin: Origin,
    alreadyRead: SourceFile[],
  ) {
    this.resolver = new Resolver([root, ...alreadyRead], origin);
    this.document = copyJson(root.value) as JsonObject;
    this.adopt({ file: root, pointer: '' }, '');
    this.collect(this.document, 'document', '');
  }

  spotOf(pointer: string): FilePointer {
    const [spot, rest] = nearest(this.sources, pointer) as [FilePointer, string];
    return { file: spot.file, pointer: spot.pointer + rest };
  }

  private adopt(spot: FilePointer, pointer: string): void {
    this.sources.set(pointer, spot);
    this.declaresDialect ||= this.resolver.dialectOf(spot) !== undefined;
    if (!this.homes.has(keyOf(spot))) this.homes.set(keyOf(spot), pointer);
  }

  private homeOf({ file, pointer }: FilePointer): string | undefined {
    return nearest(this.homes, pointer, keyOf({ file, pointer: '' }))?.join('');
  }

  /** Where objects of a kind are kept by name. A path item is written in place, which every version allows. */
  private sectionFor(kind: Kind): string | undefined {
    if (this.document.swagger !== undefined) return SWAGGER_SECTIONS[kind];
    const section = kind === 'pathItem' || kind === 'mediaType' ? undefined : sectionOf(kind);
    return section && `/components/${section}`;
  }

  private isPlacing({ holder, key, kind, pointer }: Reference): boolean {
    const section = this.sectionFor(kind);
    if (key !== '$ref') return false;
    return !section || (pointer.slice(0, pointer.lastIndexOf('/')) === section && Object.keys(holder).length === 1);
  }

  private collect(value: Json | undefined, startKind: Kind, start: string): void {
    walkStructure(value, startKind, (object, kind, path) => {
      if (object.$ref === null) {
        const place = placeOf(locationOf(this.spotOf(childPointer(start, ...path, '$ref'))));
        throw new InputError('dangling-reference', `${place}: this $ref is empty`, {
          remedy: 'Put the reference in quotes: in YAML, a bare "#" starts a comment.',
        });
      }
      this.declaresDialect ||= kind === 'schema' && object.$schema !== undefined;
      const hasId = kind === 'schema' && typeof object.$id === 'string';
      if ((typeof object.$ref !== 'string' && kind !== 'discriminator' && !hasId) || this.walked.has(object)) return;
      this.walked.add(object);
      const pointer = childPointer(start, ...path);
      if (hasId) this.identified.set(pointer, object);
      if (typeof object.$ref === 'string') {
        const reference = { holder: object, key: '$ref', kind, pointer, from: this.spotOf(pointer) };
        (this.isPlacing(reference) ? this.placing : this.pointing).push(reference);
      }
      const { mapping } = object;
      if (kind !== 'discriminator' || !isObject(mapping)) return;
      for (const [key, target] of membersOf(mapping)) {
        if (!isMappingReference(target)) continue;
        const at = childPointer(pointer, 'mapping', key);
        this.pointing.push({ holder: mapping, key, kind: 'schema', pointer: at, from: this.spotOf(at) });
      }
    });
  }

  async run(): Promise<void> {
    const done: Reference[] = [];
    for (let placed = 0, pointed = 0; ; ) {
      const reference = placed < this.placing.length ? this.placing[placed++] : this.pointing[pointed++];
      if (!reference) break;
      const written = String(reference.holder[reference.key]);
      try {
        await this.settle(reference, written);
        done.push(reference);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const message = `cannot follow the reference ${written}: ${error.message}`;
        if (reference.key === '$ref' || error.code === 'outside-reference')
          throw this.fault(reference, error.code, message, error.remedy);
        // A discriminator's mapping is a hint: the document is usable without it.
        this.warnings.push({ message, location: locationOf(reference.from) });
      }
    }
    this.refuseLoops(done);
    if (this.declaresDialect) this.settleDialects();
  }

  private settleDialects(): void {
    const warned = new Set<string>();
    settleDialects(
      this.document,
      (pointer) => {
        const spot = this.spotOf(pointer);
        return { dialect: this.resolver.dialectOf(spot), isOwn: spot.file === this.root };
      },
      (pointer, message) => {
        // A definition can be in the bundle twice: by itself, and within its file.
        const spot = this.spotOf(pointer);
        if (warned.size < warned.add(keyOf(spot)).size) this.warnings.push({ message, location: locationOf(spot) });
      },
    );
  }

  private fault({ from, key }: Reference, code: string, message: string, remedy: string | undefined): InputError {
    const place = placeIn(from.file, key === '$ref' ? `${from.pointer}/$ref` : from.pointer);
    return new InputError(code, `${place}: ${message}`, { remedy });
  }

  private async settle(reference: Reference, written: string): Promise<void> {
    const { holder, key, kind, pointer } = reference;
    const target = await this.resolver.resolve(written, reference.from, kind);
    let home = this.homeOf(target);
    const value = valueAtPointer(target);
    if (
      home === undefined &&
      kind !== 'text' &&
      kind !== 'other' &&
      (value === null || /string|number/.test(typeof value))
    ) {
      throw new InputError('bad-document', 'it names plain text or nothing, where an object belongs', {
        remedy: 'Check that it names the right file, and that the file is JSON or YAML.',
      });
    }
    const mayRefer = this.sectionFor(kind) !== undefined || sectionOf(kind) !== undefined;
    if (!mayRefer || (home === undefined && this.isPlacing(reference))) {
      this.writeInPlace(reference, target, home !== undefined);
      return;
    }
    if (home === undefined) home = this.addComponent(target, kind);
    // The target may stand where no walk reaches, as under an extension.
    else if (!/^\/components\/[^/]+\/[^/]+$/.test(home)) this.collectOnce(home, kind);
    if (pointerOfReference(written) !== home) setMember(holder, key, referenceTo(home));
    // Under an $id, the pointer would start from that schema and not from the document.
    for (let found = nearest(this.identified, pointer); found; found = nearest(this.identified, pointer)) {
      found[0]['x-waybill-id'] = found[0].$id;
      delete found[0].$id;
      this.identified.delete(pointer.slice(0, pointer.length - found[1].length));
    }
  }

  private collectOnce(pointer: string, kind: Kind): void {
    if (this.collected.size < this.collected.add(pointer).size)
      this.collect(valueAt(this.document, pointer), kind, pointer);
  }

  private put(pointer: string, value: Json): void {
    const keys = pointerKeys(pointer);
    const last = keys.pop() ?? '';
    let parent = this.document;
    for (const key of keys) {
      const child = Object.hasOwn(parent, key) ? parent[key] : undefined;
      if (typeof child !== 'object' || child === null) setMember(parent, key, {});
      parent = parent[key] as JsonObject;
    }
    setMember(parent, last, value);
  }

  private writeInPlace({ holder, kind, pointer, from }: Reference, target: FilePointer, isRepeat: boolean): void {
    const value = copyJson(valueAtPointer(target)) ?? null;
    if (isRepeat) this.repeatedValues += sizeOf(value) + COST_OF_PLACING;
    const isLoop = keyOf(target) === keyOf(from) || pointer === '';
    if (isLoop || this.repeatedValues > MAX_REPEATED_VALUES || pointerKeys(pointer).length > MAX_DEPTH) {
      throw new InputError('circular-reference', 'it repeats without end, or past the limit', {
        remedy: 'Only schemas and other components may refer to themselves.',
      });
    }
    this.adopt(target, pointer);
    for (const [key, sibling] of isObject(value) ? membersOf(holder) : []) {
      if (key === '$ref') continue;
      setMember(value as JsonObject, key, sibling);
      this.sources.set(childPointer(pointer, key), { file: from.file, pointer: childPointer(from.pointer, key) });
    }
    this.put(pointer, value);
    this.collect(value, kind, pointer);
  }

  private addComponent(target: FilePointer, kind: Kind): string {
    const section = this.sectionFor(kind) ?? '';
    const taken = valueAt(this.document, section);
    const name = unusedComponentName(target, (candidate) => member(taken, candidate) !== undefined);
    const pointer = childPointer(section, name);
    const value = copyJson(valueAtPointer(target)) ?? null;
    this.adopt(target, pointer);
    this.put(pointer, value);
    this.collect(value, kind, pointer);
    return pointer;
  }

  private refuseLoops(references: Reference[]): void {
    const ending = new Set<Json | undefined>();
    for (const reference of references) {
      const chain = new Set<Json | undefined>();
      let at = valueAt(this.document, reference.pointer);
      while (isObject(at) && typeof at.$ref === 'string' && !ending.has(at)) {
        if (chain.has(at)) {
          const remedy = 'Make one of the references name a real object.';
          throw this.fault(
            reference,
            'circular-reference',
            'this reference only leads to a loop of references',
            remedy,
          );
        }
        chain.add(at);
        at = valueAt(this.document, pointerOfReference(at.$ref) ?? '');
      }
      for (const link of chain) ending.add(link);
    }
  }
}

export async function bundle(root: SourceFile, origin: Origin, alreadyRead: SourceFile[] = []): Promise<Bundle> {
  const document = root.value as JsonObject;
  if (isSelfContained(document)) {
    return { document, warnings: [], locate: (pointer) => locationOf({ file: root, pointer }) };
  }
  const bundler = new Bundler(root, origin, alreadyRead);
  await bundler.run();
  return {
    document: bundler.document,
    warnings: bundler.warnings,
    locate: (pointer) => locationOf(bundler.spotOf(pointer)),
  };
}

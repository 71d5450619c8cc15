// A type that the consumer wrote asks for fields, whether or not the code goes on to read them.
import ts from 'typescript';
import { isGenerated, type References } from '../code/references.js';
import { AWAIT, CALL, EACH, Holder, type Key, MUTATE, type Wrapper } from './value.js';

const MAX_DEPTH = 6;
/** A type derived from an operation's own types shrinks with the slice, so it needs no particular field. */
const DERIVED = /\btypeof\b|Result\b|\bWebhook(Payloads|Handlers)\b|\b(paths|operations)\[/;

export interface Demand {
  path: Key[];
  isWhole: boolean;
}

function alternativesOf(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  const bound = type.isTypeParameter() ? checker.getBaseConstraintOfType(type) : type;
  if (!bound) return [];
  return bound.isUnionOrIntersection() ? bound.types.flatMap((each) => alternativesOf(checker, each)) : [bound];
}

function below(checker: ts.TypeChecker, type: ts.Type, wrapper: Wrapper): ts.Type[] {
  if (wrapper === MUTATE) return [];
  if (wrapper instanceof Holder) return below(checker, type, 'data');
  if (wrapper === AWAIT) return [checker.getAwaitedType(type) ?? type];
  if (wrapper === CALL) return type.getCallSignatures().map((signature) => signature.getReturnType());
  const property = wrapper === EACH ? undefined : type.getProperty(wrapper);
  const inner = property ? checker.getTypeOfSymbol(property) : (type.getNumberIndexType() ?? type.getStringIndexType());
  return inner ? [inner] : [];
}

export function demandsOfAnnotation(references: References, node: ts.TypeNode, wrappers: Wrapper[]): Demand[] {
  const { checker } = references;
  const isDerived = (written: ts.Node, depth: number): boolean => {
    if (DERIVED.test(written.getText())) return true;
    const alias = ts.isTypeReferenceNode(written)
      ? references.symbolOf(written.typeName)?.declarations?.find(ts.isTypeAliasDeclaration)
      : undefined;
    if (alias && depth < MAX_DEPTH && references.files.has(alias.getSourceFile()) && isDerived(alias.type, depth + 1))
      return true;
    return ts.forEachChild(written, (child) => isDerived(child, depth)) === true;
  };
  if (isDerived(node, 0)) return [];

  const demandsOf = (given: ts.Type, remaining: Wrapper[], path: Key[]): Demand[] =>
    alternativesOf(checker, given).flatMap((type): Demand[] => {
      const [wrapper, ...others] = remaining;
      if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return [{ path, isWhole: true }];
      if (wrapper !== undefined)
        return below(checker, type, wrapper).flatMap((inner) => demandsOf(inner, others, path));
      if (!(type.flags & ts.TypeFlags.Object)) return [{ path, isWhole: false }];
      if (path.length > MAX_DEPTH || type.getSymbol()?.declarations?.some(isGenerated))
        return [{ path, isWhole: true }];
      const names = checker.isArrayLikeType(type) ? [] : type.getProperties().map(({ name }) => name);
      const keys: Key[] = [...names, EACH];
      return keys.flatMap((key) => below(checker, type, key).flatMap((inner) => demandsOf(inner, [], [...path, key])));
    });
  return demandsOf(checker.getTypeFromTypeNode(node), wrappers, []);
}

import type { Project } from './project.js';

const RUNTIME_TYPES = {
  client: ['AuthValue'],
  result: ['ApiFailure', 'ApiSuccess', 'StatusIn'],
  'write-request': ['BasicCredential'],
};

/** These are imported with a `$` before the name, since a contract may have a schema of the same name. */
const TOLERANT_TYPES = {
  'tolerant-call': ['UndocumentedSuccess'],
  unknown: ['UnknownNumber', 'UnknownObject', 'UnknownString'],
};

/** An import that nothing uses fails under noUnusedLocals, and a name may also stand in a comment or a string. */
function withoutText(code: string): string {
  return code.replace(/\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"/g, '');
}

function importsFrom(modules: Record<string, string[]>, specifierIfUsed: (name: string) => string | false): string[] {
  return Object.entries(modules).flatMap(([module, names]) => {
    const used = names.map(specifierIfUsed).filter(Boolean);
    return used.length > 0 ? `import type { ${used.join(', ')} } from './runtime/${module}.js';\n` : [];
  });
}

/** types.ts */
export function printTypes(project: Project): string {
  const body = [...project.types.print(), ...project.declarations].join('\n');
  const declared = withoutText(project.declarations.join('\n'));
  const all = project.isTolerant ? withoutText(body) : '';
  const imports = [
    ...importsFrom(RUNTIME_TYPES, (name) => new RegExp(`(?<![\\w$])${name}(?:<|[>;] ?[|\\n])`).test(declared) && name),
    ...importsFrom(
      TOLERANT_TYPES,
      (name) => new RegExp(`(?<![\\w$])\\$${name}(?![\\w$]|\\??:)`).test(all) && `${name} as $${name}`,
    ),
  ];
  return [imports.join(''), body || 'export {};\n'].filter(Boolean).join('\n');
}

// oauth.ts and servers.ts: what a program needs to fill in `auth` and `baseUrl`.
import { member, textOf } from '../../json/value.js';
import { serverOf, serverTemplatesOf } from '../../openapi/servers.js';
import type { ServerVariable } from '../../runtime/client/server-url.js';
import { objectType } from './operation-types.js';
import type { Project } from './project.js';
import { literal, objectKey, typeKey } from './text.js';

/** By security scheme. A secret must not travel without TLS, so the contract's word counts only for https. */
function tokenUrlsOf({ document, operations }: Project): Map<string, string> {
  const base = serverOf(document.servers);
  const credentials = operations.flatMap(({ operation }) => operation.security.flat());
  return new Map(
    credentials.flatMap(({ name, value }) => {
      const stated = textOf(member(member(value.flows, 'clientCredentials'), 'tokenUrl'));
      const url = stated && !stated.includes('{') && URL.canParse(stated, base) ? new URL(stated, base) : undefined;
      return url?.protocol === 'https:' ? [[name, url.href]] : [];
    }),
  );
}

/** Undefined unless an operation takes a bearer token. Many contracts do not say that it comes from OAuth. */
export function printOAuth(project: Project): string | undefined {
  const schemes = project.operations.flatMap(({ description }) => description.security?.flat() ?? []);
  if (!schemes.some(({ prefix }) => prefix === 'Bearer')) return undefined;
  const urls = Array.from(tokenUrlsOf(project), ([name, url]) => `\n  ${objectKey(name)}: ${literal(url)},`);
  return `export { type ClientCredentialsOptions, clientCredentials, OAuthError } from './runtime/oauth.js';

/** The contract's token endpoints for client credentials, by security scheme. */
export const tokenUrls = {${urls.join('')}${urls.length > 0 ? '\n' : ''}} as const;
`;
}

function variableType({ name, default: fallback, enum: values }: ServerVariable): string {
  const type = values?.map(literal).join(' | ') ?? 'string';
  return `${typeKey(name)}${fallback === undefined ? `: ${type}` : `?: ${type} | undefined`};`;
}

/** Undefined unless a server has variables. */
export function printServers({ document, operations }: Project): string | undefined {
  const called = operations.map(({ operation }) => operation);
  const servers = [...serverTemplatesOf(document, called)];
  if (servers.every(([, variables]) => variables.length === 0)) return undefined;
  const types = servers.map(([url, variables]) => `${literal(url)}: ${objectType(variables.map(variableType))};`);
  return `import { fillServerUrl, type ServerVariable } from './runtime/server-url.js';

/** The variables of each server, by its URL in the contract. */
export type ServerVariables = ${objectType(types)};

const servers = new Map<string, ServerVariable[]>([
${servers.map((server) => `  ${literal(server)},\n`).join('')}]);

/** A value for \`baseUrl\`. A variable that you leave out takes its default. */
export function serverUrl<Url extends keyof ServerVariables>(
  url: Url,
  ...[variables]: Record<never, never> extends ServerVariables[Url] ? [ServerVariables[Url]?] : [ServerVariables[Url]]
): string {
  return fillServerUrl(url, servers.get(url) ?? [], variables ?? {});
}
`;
}

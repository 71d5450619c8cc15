import { type Codec, fault, type ValidationIssue } from '../validation/validation.js';
import {
  answerFor,
  type Content,
  charsetOf,
  contentFor,
  essenceOf,
  hasNoBody,
  type OperationDescription,
} from './operation.js';
import { listsSuccess } from './statuses.js';

export interface ResponseBody {
  value: unknown;
  raw?: string;
  /** The part of the contract that the body was read by. */
  content?: Content;
  /** A fault that shows without the schema. */
  issue?: ValidationIssue;
}

/** The media types to ask for: the preferred one of each response, successes first. */
export function acceptHeader({ responses }: OperationDescription): string {
  return [...new Set(Object.values(responses).flatMap(({ content }) => content[0]?.mediaType ?? []))].join(', ');
}

export function parseJson(raw: string, codec?: Codec): ResponseBody {
  try {
    return { value: (codec ?? JSON).parse(raw), raw };
  } catch {
    return { value: raw, raw, issue: fault(raw ? 'is not JSON' : 'is empty') };
  }
}

/** `response.text()` takes every body for UTF-8. So does this, where the charset is unknown. */
function decoderFor(response: Response) {
  try {
    return new TextDecoder(charsetOf(response.headers.get('content-type')));
  } catch {
    return new TextDecoder();
  }
}

async function readAs(kind: Content['kind'], response: Response, codec?: Codec): Promise<ResponseBody> {
  if (kind === 'stream') return { value: response.body };
  if (kind === 'binary') return { value: await response.blob() };
  if (kind === 'json') return parseJson(await response.text(), codec);
  const raw = decoderFor(response).decode(await response.arrayBuffer());
  return { value: raw, raw };
}

/** Reads what the contract does not describe by its own Content-Type. */
async function readUndescribed(response: Response): Promise<ResponseBody> {
  const type = essenceOf(response.headers.get('content-type'));
  const kind = type.endsWith('json') ? 'json' : !response.ok || /^$|^text|xml$/.test(type) ? 'text' : 'binary';
  const { value, raw = '' } = await readAs(kind, response);
  return { value: value === '' ? undefined : value, raw };
}

export async function readResponse(
  operation: OperationDescription,
  response: Response,
  accept: string | undefined,
): Promise<ResponseBody> {
  const { status, ok } = response;
  const contents = answerFor(operation, status)?.content;
  if (!contents && ok && listsSuccess(Object.keys(operation.responses))) {
    return { ...(await readUndescribed(response)), issue: fault(`has the undocumented status ${status}`) };
  }
  if (hasNoBody(operation.method, status)) return { value: undefined };
  const wanted = (ok && contents?.find(({ mediaType }) => mediaType === accept)) || contents?.[0];
  const isUnreadError = !ok && wanted?.fields?.length === 0;
  if (!contents || !wanted || isUnreadError) return readUndescribed(response);

  // Many servers mislabel their bodies, so a type that the contract lacks is read as the one that was asked for.
  const content = contentFor(contents, response.headers.get('content-type')) ?? wanted;
  if (content.kind === wanted.kind)
    return { ...(await readAs(content.kind, response, content.validate?.codec)), content };
  return { ...(await readUndescribed(response)), issue: fault(`is ${content.mediaType}, not ${wanted.mediaType}`) };
}

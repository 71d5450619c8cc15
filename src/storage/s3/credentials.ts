// AWS's usual order of credentials, without instance metadata: Waybill contacts only addresses that the user gave it.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../../support/errors.js';

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  expiration?: Date;
}

async function fromProfile(): Promise<Credentials> {
  return (await import('@aws-sdk/credential-provider-ini')).fromIni()();
}

async function find(): Promise<Credentials | undefined> {
  const { env } = process;
  if (env.AWS_ACCESS_KEY_ID && env.AWS_SECRET_ACCESS_KEY) {
    const sessionToken = env.AWS_SESSION_TOKEN || undefined;
    return { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY, sessionToken };
  }
  if (env.AWS_PROFILE) return fromProfile();
  if (env.AWS_WEB_IDENTITY_TOKEN_FILE)
    return (await import('@aws-sdk/credential-provider-web-identity')).fromTokenFile()();
  const files = [
    env.AWS_SHARED_CREDENTIALS_FILE || join(homedir(), '.aws/credentials'),
    env.AWS_CONFIG_FILE || join(homedir(), '.aws/config'),
  ];
  if (files.some(existsSync)) {
    try {
      return await fromProfile();
    } catch (error) {
      // The files may hold no default profile, and that is no fault.
      if (!/Could not resolve credentials using profile/.test(messageOf(error))) throw error;
    }
  }
  if (!env.AWS_CONTAINER_CREDENTIALS_FULL_URI && !env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI) return undefined;
  return (await import('@aws-sdk/credential-provider-http')).fromHttp()();
}

/** Undefined when none are set up, which suits a public bucket. */
export function findCredentials(): Promise<Credentials | undefined> {
  return find().catch((cause: unknown) => {
    throw new InputError('no-credentials', `cannot get AWS credentials: ${messageOf(cause)}`, {
      remedy: 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE to a profile that works.',
      cause,
    });
  });
}

import type { Contract } from './contract.js';
import { latestRelease } from './releases.js';
import { liveNow } from './timeline.js';

export interface ContractSummary {
  name: string;
  latest?: string;
  versions: string[];
  live: { environment: string; version: string }[];
}

export function summariseContract(contract: Contract): ContractSummary {
  return {
    name: contract.name,
    latest: latestRelease(contract)?.version,
    versions: contract.releases.map(({ version }) => version),
    live: liveNow(contract).map(({ environment, version }) => ({ environment, version })),
  };
}

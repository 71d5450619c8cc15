// A picture of what was live in each environment. It reads no clock, so the same registry gives the same picture.
import type { Contract } from '../../registry/state/contract.js';
import type { LivePeriod } from '../../registry/state/timeline.js';
import { type Html, html } from '../html.js';
import { statusOf } from './parts.js';

const LANE = 34;
const BAR = 28;
const COLOURS = 4;
const DAY = 86_400_000;
/** The share of the width, in percent, for the time up to the last change. What is still live runs on past it. */
const RECORDED = 78;
const NARROWEST = 0.4;

/** Versions that were live together go in lanes of their own. Periods come in the order of their starts. */
function lanesOf(periods: LivePeriod[]): LivePeriod[][] {
  const lanes: LivePeriod[][] = [];
  for (const period of periods) {
    const free = lanes.find((lane) => (lane.at(-1)?.until ?? '~') <= period.from);
    if (free) free.push(period);
    else lanes.push([period]);
  }
  return lanes;
}

export function timelinePicture(contract: Contract, periods: LivePeriod[]): Html {
  const times = periods.flatMap(({ from, until }) => (until ? [from, until] : [from])).sort();
  const [first, last] = [Date.parse(times[0] ?? ''), Date.parse(times.at(-1) ?? '')];
  const span = last - first;
  const place = (time: string) => (span === 0 ? 0 : ((Date.parse(time) - first) / span) * RECORDED);
  const percent = (share: number) => `${share.toFixed(2)}%`;
  const ticks = (span === 0 ? [0] : [0, 1, 2, 3, 4]).map((step) => new Date(first + (span * step) / 4).toISOString());
  const styles = new Map(
    contract.releases.map((release, at) => [release.version, `colour-${at % COLOURS} ${statusOf(release)}`]),
  );

  const bar = ({ version, from, until }: LivePeriod, lane: number) => {
    const width = Math.max((until ? place(until) : 100) - place(from), NARROWEST);
    // A nested <svg> clips the name to its bar.
    return html`<svg class="bar ${styles.get(version)}" x="${percent(place(from))}" y="${lane * LANE + LANE - BAR}"
      width="${percent(width)}" height="${BAR}">
      <title>${version}: from ${from}, ${until ? `until ${until}` : 'still live'}</title>
      <rect width="100%" height="100%" rx="5"/>${width > 4 && html`<text x="8" y="18.5">${version}</text>`}
    </svg>`;
  };
  const grid = ticks.map((time) => html`<line x1="${percent(place(time))}" x2="${percent(place(time))}" y2="100%"/>`);
  const rows = [...new Set(periods.map(({ environment }) => environment))].sort().map((environment) => {
    const own = periods.filter((period) => period.environment === environment);
    const lanes = lanesOf(own);
    const live = own.filter(({ until }) => !until).map(({ version }) => version);
    const words = `What was live in ${environment}. Still live: ${live.join(', ') || 'nothing'}`;
    return html`<span>${environment}</span>
      <svg role="img" aria-label="${words}" width="100%" height="${lanes.length * LANE + LANE - BAR}">
        ${grid}${lanes.map((lane, at) => lane.map((period) => bar(period, at)))}
      </svg>`;
  });
  const labels = ticks.map((time, step) => {
    const date = span > 4 * DAY || step === 0 ? time.slice(0, 10) : time.slice(5, 10);
    const text = span > 4 * DAY ? date : `${date} ${time.slice(11, span > DAY / 24 ? 16 : 19)}`;
    const anchor = step === 0 ? 'start' : 'middle';
    return html`<text class="tick-${step}" x="${percent(place(time))}" y="16" text-anchor="${anchor}">${text}</text>`;
  });
  return html`<div class="timeline">${rows}
    <span class="quiet">UTC</span><svg class="axis" aria-hidden="true" width="100%" height="22">${labels}</svg>
  </div>`;
}

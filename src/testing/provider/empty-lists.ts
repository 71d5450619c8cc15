import { childPointer } from '../../json/pointer.js';
import { type Json, membersOf } from '../../json/value.js';

/** Finds the lists that no answer had an item in. An empty list passes whatever its items would look like. */
export class EmptyLists {
  private readonly hadItem = new Map<string, boolean>();

  /** Looks at a body that is a list, and at the lists among its members. */
  note(body: Json | undefined): void {
    const places = membersOf(body).map(([name, value]) => [childPointer('', name), value] as const);
    for (const [path, value] of [['', body] as const, ...places]) {
      if (Array.isArray(value)) this.hadItem.set(path, this.hadItem.get(path) === true || value.length > 0);
    }
  }

  gaps(): string[] {
    const paths = [...this.hadItem].flatMap(([path, hadItem]) => (hadItem ? [] : [path || 'the list']));
    return paths.length > 0 ? [`no item was checked in ${paths.slice(0, 5).join(', ')}: always empty`] : [];
  }
}

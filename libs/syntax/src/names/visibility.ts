import { isWithin, type Module, rootOf } from '../tree/module';
import type { Visibility } from '../tree/outline';

/** Whether `from` may name what `owner` declares with this visibility. */
export function isVisible(visibility: Visibility, owner: Module, from: Module): boolean {
  return visibility === 'public' || isWithin(visibility === 'crate' ? rootOf(owner) : owner, from);
}

export function narrowestSeen(owner: Module, from: Module): Visibility {
  return isVisible('private', owner, from) ? 'private' : isVisible('crate', owner, from) ? 'crate' : 'public';
}

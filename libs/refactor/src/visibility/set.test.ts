import { describe, expect, it } from 'vitest';
import { applyPlan } from '../apply/apply';
import { openForRefactoring } from '../refactor.support';
import { planVisibility, type SetOptions } from './set';

const SOURCE = `pub mod net {
    use std::fmt;
    /// Documented.
    #[derive(Debug)]
    pub struct Pool { size: u8, pub(crate) idle: u8 }
    pub struct Pair(u8, pub u8);
    impl Pool { const MOST: u8 = 1; pub fn open() { fn local() {} } }
    impl fmt::Display for Pool { fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result { Ok(()) } }
    async fn start() {}
    #[cfg(test)]
    mod tests {}
}
impl net::Pool { fn close() {} }
pub fn run() { net::Pool::open() }
`;

function plan(options: Omit<SetOptions, 'crates'>) {
  const opened = openForRefactoring({ 'src/lib.rs': SOURCE });
  return { ...opened, plan: planVisibility(opened.session, { crates: opened.session.workspace.members, ...options }) };
}

function changedLines(options: Omit<SetOptions, 'crates'>): string[] {
  const after = plan(options).plan.changes[0]?.after ?? SOURCE;
  return after.split('\n').flatMap((line, index) => (line === SOURCE.split('\n')[index] ? [] : [line.trim()]));
}

describe('visibility set', { timeout: 60_000 }, () => {
  it("sets a module's items, but not its imports and tests", () => {
    expect(changedLines({ path: 'crate::net', to: 'pub(crate)' })).toEqual([
      'pub(crate) struct Pool { size: u8, pub(crate) idle: u8 }',
      'pub(crate) struct Pair(u8, pub u8);',
      'pub(crate) async fn start() {}',
    ]);
  });

  it('sets fields', () => {
    expect(changedLines({ path: 'app::net::Pool', to: 'private' })).toEqual(['pub struct Pool { size: u8, idle: u8 }']);
    expect(changedLines({ path: 'app::net::Pair', to: 'pub' })).toEqual(['pub struct Pair(pub u8, pub u8);']);
  });

  it('sets the members of every inherent impl', () => {
    expect(changedLines({ path: 'crate::net::Pool', to: 'pub', members: 'methods' })).toEqual([
      'impl Pool { pub const MOST: u8 = 1; pub fn open() { fn local() {} } }',
      'impl net::Pool { pub fn close() {} }',
    ]);
  });

  it('explains what it cannot take', () => {
    expect(() => plan({ path: 'crate::net::Pol', to: 'pub' })).toThrow(
      'No module, struct, enum or union is declared at `crate::net::Pol`. Did you mean `crate::net::Pool`?',
    );
    expect(() => plan({ path: 'crate::net', to: 'public' })).toThrow('`public` is no visibility.');
    expect(() => plan({ path: 'crate::net', to: 'pub', members: 'fields' })).toThrow('is a module');
  });

  it('is undone if the result does not compile', async () => {
    const opened = plan({ path: 'crate::net', to: 'private' });
    await expect(applyPlan(opened.plan, opened.context)).rejects.toThrow('struct `Pool` is private');
    expect(opened.read('src/lib.rs')).toBe(SOURCE);
  });
});

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** Ends a process and all that it started. Cargo, when it is ended, leaves rustc and build scripts running. */
export function endProcessTree(root: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(root), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
    return;
  }
  // Each is stopped before its children are listed, so that it starts no more.
  const tree = new Set<number>();
  for (let found = [root]; found.length > 0; ) {
    for (const pid of found) {
      tree.add(pid);
      signal(pid, 'SIGSTOP');
    }
    found = processes().flatMap(([pid, parent]) => (tree.has(parent) && !tree.has(pid) ? [pid] : []));
  }
  // Not SIGKILL: git removes its lock files on the way out.
  for (const pid of tree) signal(pid, 'SIGTERM');
  for (const pid of tree) signal(pid, 'SIGCONT');
}

function processes(): [pid: number, parent: number][] {
  // A slim container has no `ps`, and macOS has no /proc.
  const rows =
    process.platform === 'linux'
      ? readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? [`${name} ${parentOf(name)}`] : []))
      : (spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).stdout ?? '').split('\n');
  return rows.map((row) => {
    const [pid, parent] = row.trim().split(/\s+/);
    return [Number(pid), Number(parent)];
  });
}

function parentOf(pid: string): string {
  try {
    return /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? '';
  } catch {
    // It has ended since it was listed.
    return '';
  }
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended already.
  }
}

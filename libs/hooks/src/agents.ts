/** A coding agent whose hooks are commands that read an event as JSON and answer with `decision` and `reason`. */
export interface Agent {
  /** Its folder in a repository's root, which holds `settings.json`. */
  folder: string;
  /** The variable in which it gives hooks the project's root. */
  rootVariable: string;
  stopEvent: string;
  /** How many of its `timeout`'s units make a second. */
  timeoutUnits: number;
  notesFile: string;
  /** The parts of a pack's `_default` bundle that it can read, besides the notes. */
  reads: ('skills' | 'commands' | 'hooks')[];
}

export const AGENTS = {
  claude: {
    folder: '.claude',
    rootVariable: 'CLAUDE_PROJECT_DIR',
    stopEvent: 'Stop',
    timeoutUnits: 1,
    notesFile: 'CLAUDE.md',
    reads: ['skills', 'commands', 'hooks'],
  },
  gemini: {
    folder: '.gemini',
    rootVariable: 'GEMINI_PROJECT_DIR',
    stopEvent: 'AfterAgent',
    timeoutUnits: 1000,
    notesFile: 'GEMINI.md',
    reads: [],
  },
} satisfies Record<string, Agent>;

export type AgentName = keyof typeof AGENTS;

export const START_EVENT = 'SessionStart';
export const TIMEOUT_SECONDS = 600;

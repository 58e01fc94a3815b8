/**
 * Remembers the answers of a recursive search that may run in circles, as imports and globs can.
 * A question that is already being asked answers with nothing. What was worked out from such a
 * non-answer holds only until the outermost question ends, so that lasting answers do not depend
 * on the order of the questions, and no search is exponential.
 */
export class Memo<Owner extends object, Answer> {
  private readonly entries = new WeakMap<Owner, Map<string, { answers: Answer[]; provisional: boolean }>>();
  private readonly toForget: (() => void)[] = [];
  private depth = 0;
  private provisionalReads = 0;

  get(owner: Owner, question: string, compute: () => Answer[]): Answer[] {
    const known = this.entries.get(owner) ?? new Map();
    this.entries.set(owner, known);
    const entry = known.get(question);
    if (entry?.provisional) this.provisionalReads++;
    if (entry) return entry.answers;

    const readsBefore = this.provisionalReads;
    known.set(question, { answers: [], provisional: true });
    this.depth++;
    let answers: Answer[];
    try {
      answers = compute();
    } catch (error) {
      // Left in place, the non-answer would pass for the truth in the next stage.
      known.delete(question);
      if (this.depth === 1) this.forgetProvisional();
      throw error;
    } finally {
      this.depth--;
    }
    const provisional = this.depth > 0 && this.provisionalReads !== readsBefore;
    known.set(question, { answers, provisional });
    if (provisional) this.toForget.push(() => known.delete(question));
    if (this.depth === 0) this.forgetProvisional();
    return answers;
  }

  /** What `compute` gives, and whether it did without any non-answer. */
  lasting<Value>(compute: () => Value): { answer: Value; lasts: boolean } {
    const readsBefore = this.provisionalReads;
    return { answer: compute(), lasts: this.provisionalReads === readsBefore };
  }

  private forgetProvisional(): void {
    for (const forget of this.toForget.splice(0)) forget();
  }
}

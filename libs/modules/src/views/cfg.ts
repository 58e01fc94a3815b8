import { splitTokens, stringValue, type Token } from '@ultrarust/syntax';

/** A `cfg` predicate. */
export type Cfg = { option: string } | { operator: string; operands: Cfg[] };

/** The options that are set, each as Rust writes it: `unix`, `feature = "std"`. */
export type CfgOptions = ReadonlySet<string>;

export function parseCfg([name, next, value]: readonly Token[]): Cfg {
  const word = name?.text ?? '';
  if (next?.kind === 'group') return { operator: word, operands: splitTokens(next.children, ',').map(parseCfg) };
  return { option: value?.kind === 'string' ? cfgOption(word, stringValue(value.text)) : word };
}

export function cfgOption(name: string, value: string): string {
  return `${name} = ${JSON.stringify(value)}`;
}

export function holds(cfg: Cfg, options: CfgOptions): boolean {
  if ('option' in cfg) return cfg.option === 'true' || options.has(cfg.option);
  const answers = cfg.operands.map((operand) => holds(operand, options));
  if (cfg.operator === 'any') return answers.includes(true);
  if (cfg.operator === 'not') return !answers.includes(true);
  return !answers.includes(false);
}

export function combine(operator: 'all' | 'any', operands: Cfg[]): Cfg {
  return operands.length === 1 && operands[0] ? operands[0] : { operator, operands };
}

export function not(cfg: Cfg): Cfg {
  return { operator: 'not', operands: [cfg] };
}

export function cfgText(cfg: Cfg): string {
  return 'option' in cfg ? cfg.option : `${cfg.operator}(${cfg.operands.map(cfgText).join(', ')})`;
}

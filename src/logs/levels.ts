/** One logger's levels. A higher number is more severe. Numbers of two loggers cannot be compared. */
export type Levels = ReadonlyMap<string, number>

export type StandardLevel = 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal'
/** A standard level, or one of a logger's own. */
export type LogLevel = StandardLevel | (string & {})

export const standardLevels: Levels = new Map(
  Object.entries({ trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 }),
)

/** Maps the level names of npm and syslog to the standard ones. */
const synonyms = new Map(
  Object.entries({
    silly: 'trace',
    warning: 'warn',
    crit: 'fatal',
    critical: 'fatal',
    alert: 'fatal',
    emerg: 'fatal',
  }),
)

export const standardName = (level: string): string => synonyms.get(level) ?? level

/** Ranks a level on the standard scale. A custom one ranks next to a standard level of its own logger. */
export function severity(level: string, levels: Levels): number | undefined {
  const standard = standardLevels.get(standardName(level))
  const own = levels.get(level)
  if (standard !== undefined || own === undefined) return standard
  const anchors = [...levels]
    .filter(([name]) => standardLevels.has(standardName(name)))
    .map(([name, value]) => ({ value, standard: standardLevels.get(standardName(name)) as number }))
    .sort((a, b) => a.value - b.value)
  const below = anchors.findLast(({ value }) => value <= own)
  if (below) return below.standard + (below.value === own ? 0 : 5)
  return anchors[0] && anchors[0].standard - 5
}

/** Converts levels in which a lower number is more severe, as winston's are. */
export function reversed(values: Readonly<Record<string, number>>): Levels {
  return new Map(Object.entries(values).map(([name, value]) => [name, -value]))
}

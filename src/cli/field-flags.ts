import * as Flags from '@oclif/core/flags'
import type {FlagInput} from '@oclif/core/interfaces'
import * as fields from '../task/fields.js'
import {FIELD_NAMES, FIELDS, type Field, type FieldName} from '../task/fields.js'
import {flagOf, SINGULAR_NAMES} from '../task/parse-fields.js'

const HELP_GROUPS: Record<string, object[]> = {
  TASK: [fields.IDENTITY_FIELDS, fields.ACTION_FIELDS],
  SCHEDULE: [fields.CLOCK_FIELDS, fields.CALENDAR_FIELDS, fields.TIMING_FIELDS],
  AGENT: [fields.AGENT_FIELDS],
  LIMIT: [fields.LIMIT_FIELDS],
  ENVIRONMENT: [fields.PLACE_FIELDS],
  RESULT: [fields.RESULT_FIELDS],
  REMINDER: [fields.REMINDER_FIELDS],
}

const PLACEHOLDERS: Partial<Record<Field['shape'], string>> = {number: 'N', pairs: 'NAME=VALUE'}

/** A flag for each of the fields. Their values are checked where every source's are. */
export function fieldFlags(names: FieldName[] = FIELD_NAMES): FlagInput {
  const flagged = names.filter((name) => name !== 'id' && FIELDS[name].shape !== 'structure')
  return Object.fromEntries(flagged.map((name) => [flagOf(name), toFlag(name)]))
}

export function fieldsFrom(flags: Record<string, unknown>, names: FieldName[] = FIELD_NAMES): Record<string, unknown> {
  return Object.fromEntries(
    names.filter((name) => flags[flagOf(name)] !== undefined).map((name) => [name, flags[flagOf(name)]]),
  )
}

function toFlag(name: FieldName): FlagInput[string] {
  const {shape, help, choices} = FIELDS[name] as Field
  const description = choices ? `${help}. One of: ${choices.join(', ')}` : help
  const helpGroup = Object.keys(HELP_GROUPS).find((group) => HELP_GROUPS[group]?.some((members) => name in members))
  if (shape === 'switch') return Flags.boolean({description, helpGroup, allowNo: name !== 'manual'})
  const common = {
    description,
    helpGroup,
    helpValue: PLACEHOLDERS[shape] ?? 'VALUE',
    aliases: SINGULAR_NAMES[name] ? [name.replaceAll('_', '-')] : undefined,
  }
  if (shape !== 'list' && shape !== 'pairs') return Flags.string(common)
  return Flags.string({...common, multiple: true})
}

import * as Args from '@oclif/core/args'
import * as Flags from '@oclif/core/flags'
import type {Arg} from '@oclif/core/interfaces'
import {InputError} from '../base/errors.js'

// The arguments and flags that several commands share.

/** oclif would otherwise wait on stdin for an argument that is left out. */
export function argument(description: string): Arg<string | undefined> {
  return Args.string({description, ignoreStdin: true})
}

export function requiredArgument(description: string): Arg<string> {
  return Args.string({description, ignoreStdin: true, required: true})
}

export const ID_ARGUMENT = {id: argument("The task's id")}
export const ID_FLAG = {id: Flags.string({description: "The task's id, in place of the argument", helpValue: 'ID'})}
export const DRY_RUN_FLAG = {
  'dry-run': Flags.boolean({description: 'Show what would happen, and change nothing', default: false}),
}
export const YES_FLAG = {yes: Flags.boolean({description: 'Do not ask', default: false})}
export const ALL_PROJECTS_FLAG = {all: Flags.boolean({description: 'Cover every project', default: false})}
export const LIMIT_FLAG = {
  limit: Flags.integer({description: 'The most to show (default: 20, or all with --json)', min: 1, helpValue: 'N'}),
}

interface Parsed {
  args: {id?: string}
  flags: {id?: string}
}

export function givenId({args, flags}: Parsed): string | undefined {
  if (args.id && flags.id && args.id !== flags.id)
    throw new InputError(`Two ids are given: "${args.id}" and "${flags.id}".`, 'Keep one.')
  return args.id ?? flags.id
}

export function requiredId(parsed: Parsed): string {
  const id = givenId(parsed)
  if (id) return id
  throw new InputError('No task is named.', 'Give its id; `sched list` shows them.')
}

export function limitOf({limit, json}: {limit?: number; json?: boolean}): number {
  return limit ?? (json ? Number.POSITIVE_INFINITY : 20)
}

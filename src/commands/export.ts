import * as Flags from '@oclif/core/flags'
import {toJson, writeNamedFile} from '../base/files.js'
import {plural} from '../base/words.js'
import {SchedCommand} from '../cli/command.js'
import {givenId, ID_ARGUMENT, ID_FLAG} from '../cli/flags.js'
import {print, printJson, printNote} from '../cli/print.js'
import {type Export as Exported, exportTasks} from '../operations/transfer/export.js'

export default class Export extends SchedCommand {
  static override summary = "Write the project's tasks as JSON, for `sched import`"
  static override description = 'Secrets are named in it, and never included.'
  static override examples = ['sched export > tasks.json', 'sched export review --out review.json']
  static override args = ID_ARGUMENT
  static override flags = {
    ...ID_FLAG,
    out: Flags.string({description: 'A file to write, instead of stdout', helpValue: 'FILE'}),
  }

  async run(): Promise<Exported> {
    const {args, flags} = await this.parse(Export)
    const {exported, errors} = exportTasks(this.workspace, givenId({args, flags}))
    if (flags.out) writeNamedFile(flags.out, toJson(exported))
    if (!flags.json && flags.out) print(`Wrote ${plural(exported.tasks.length, 'task')} to ${flags.out}.`)
    if (!flags.json && !flags.out) printJson(exported)
    for (const error of errors) printNote('Error', `Left out: ${error}`)
    this.fail(errors.length > 0)
    return exported
  }
}

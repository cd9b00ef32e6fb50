import * as Flags from '@oclif/core/flags'
import {MEGABYTE, readTextFile} from '../base/text-file.js'
import {plural} from '../base/words.js'
import {confirm, readStdin} from '../cli/ask.js'
import {SchedCommand} from '../cli/command.js'
import {DRY_RUN_FLAG, requiredArgument, YES_FLAG} from '../cli/flags.js'
import {type Imported, importTasks} from '../operations/transfer/import.js'
import {changeLines} from '../output/tasks.js'

export default class Import extends SchedCommand {
  static override summary = "Add tasks from `sched export`, a crontab, or Codex's automation.toml"
  static override description =
    'It names whatever it could not carry over. On a terminal, --replace asks before removing.'
  static override examples = [
    'sched import tasks.json --merge',
    'crontab -l | sched import - --dry-run',
    'sched import ~/.codex/automations/triage/automation.toml',
  ]
  static override args = {file: requiredArgument('The file, or - for stdin')}
  static override flags = {
    merge: Flags.boolean({description: 'Overwrite tasks that have the same id', exclusive: ['replace']}),
    replace: Flags.boolean({description: 'As --merge, and remove every other task'}),
    ...DRY_RUN_FLAG,
    ...YES_FLAG,
  }

  async run(): Promise<Imported> {
    const {args, flags} = await this.parse(Import)
    const imported = await importTasks(
      this.workspace,
      args.file === '-' ? await readStdin() : readTextFile(args.file, 16 * MEGABYTE),
      {
        mode: flags.replace ? 'replace' : flags.merge ? 'merge' : undefined,
        dryRun: flags['dry-run'],
        confirm: (ids) => confirm(`Remove ${ids.join(', ')}?`, flags.yes || !process.stderr.isTTY),
      },
    )
    return this.answer(imported, ({dry_run, changes, skipped}) =>
      [
        changeLines(changes),
        ...skipped.map((note) => `Not carried over: ${note}`),
        `${plural(changes.length, 'task')} ${dry_run ? 'would change' : 'changed'}.`,
      ]
        .filter(Boolean)
        .join('\n'),
    )
  }
}

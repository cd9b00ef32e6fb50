/** An ascending list with its runs shortened: 1,2,3,5 becomes "1-3,5". */
export function spans(values: number[], dash: string, format: (value: number) => string = String): string {
  const starts = values.filter((value) => !values.includes(value - 1))
  const ends = values.filter((value) => !values.includes(value + 1))
  return starts
    .map((start, index) => {
      const end = ends[index] ?? start
      return end === start ? format(start) : `${format(start)}${end === start + 1 ? ',' : dash}${format(end)}`
    })
    .join()
}

import {toJsonSchema} from '@valibot/to-json-schema'
import type * as v from 'valibot'
import {FIELDS, type Field, type FieldName} from './fields.js'

/** JSON Schema for some fields, with the short forms that `parseFields` takes for a list. */
export function fieldProperties(names: FieldName[]): Record<string, object> {
  return Object.fromEntries(names.map((name) => [name, {description: FIELDS[name].help, ...propertyOf(name)}]))
}

export function jsonSchemaOf(schema: v.GenericSchema): Record<string, unknown> {
  // Checks written as functions have no JSON form; they still apply when the task is read.
  const {$schema: _, ...converted} = toJsonSchema(schema, {errorMode: 'ignore'})
  return converted
}

function propertyOf(name: FieldName): object {
  const {schema, shape} = FIELDS[name] as Field
  const strict = jsonSchemaOf(schema)
  if (name === 'outputs') strict.items = {anyOf: [{type: 'string'}, strict.items]}
  return shape === 'list' ? {anyOf: [strict, {type: 'string'}]} : strict
}

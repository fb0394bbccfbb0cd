// Package format1 freezes what Pipewarden stores in format 1. It holds plain types and their encodings, and imports
// no other package of the project, so that no change to a live type can reach a stored byte.
//
// Each owner of live state converts it to and from these types, field by field. No name, type or meaning in here may
// change: gob and JSON both pass over a field that they do not know, and would read its value as zero without an error.
// A change of meaning needs a new format and a migration, as docs/formats.md explains.
package format1

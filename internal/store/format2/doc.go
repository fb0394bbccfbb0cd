// Package format2 holds what Pipewarden stores in format 2, which is format 1 with more fields.
//
// A record here has every field of its namesake in [format1], under the same name and with the same meaning. The zero
// of each added field means that nothing has been seen yet, so a record of format 1 is read as it stands. Records that
// have no namesake here are still written as in format 1. docs/formats.md has the rules for changing a format.
package format2

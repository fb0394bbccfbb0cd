package fit

import (
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// column is a column of quantities in a file of tests, whose header must state its unit.
type column struct {
	name string
	kind units.Kind
}

var (
	stressColumn      = column{"stress", units.Stress}
	temperatureColumn = column{"temperature", units.Temperature}
	timeColumn        = column{"time", units.Duration}
	ductilityColumn   = column{"ductility", units.Strain}
)

// readColumns gives the values of each column, in the engine's units.
func readColumns(table *delimited.Table, columns ...column) (map[column][]float64, error) {
	values := map[column][]float64{}
	for _, row := range table.Rows {
		for _, c := range columns {
			value, err := row.Quantity(c.name, c.kind, "")
			if err == nil && value > 0 && c.kind == units.Duration {
				_, err = row.Count(c.name) // A time such as 1.500 may well mean 1500, which this refuses.
			}
			if err != nil {
				return nil, err
			}
			values[c] = append(values[c], value)
		}
	}
	return values, nil
}

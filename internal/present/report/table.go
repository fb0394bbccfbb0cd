package report

// Table is text for people. With no Header, each row is a label and its value.
type Table struct {
	Title  string
	Note   string // under the title; all there is if there are no rows
	Header []string
	Widths []float64 // relative
	Rows   [][]string
}

// labelledTable returns one for labels and their values.
func labelledTable(title string) Table { return Table{Title: title, Widths: []float64{1.5, 5}} }

func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Empty reports whether the table has nothing to say.
func (t Table) Empty() bool { return len(t.Rows) == 0 && t.Note == "" }

package plant

// Input is a quantity that is measured, constant or, as the zero value, absent.
type Input struct {
	Channel  string // a key of [Plant.Channels]
	Constant *float64
}

// Given reports whether the input is present.
func (i Input) Given() bool { return i.Channel != "" || i.Constant != nil }

// String gives the channel, or the constant in the engine's unit. Stored fingerprints hold this text.
func (i Input) String() string {
	if i.Constant != nil {
		return formatNumber(*i.Constant)
	}
	return i.Channel
}

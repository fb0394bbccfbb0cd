package format1

const (
	// WallSensors is the most thermocouples that one wall has. The deepest comes first.
	WallSensors = 2
	// WallOutputs is the number of temperatures in a profile. Their order is bore, mean, outer face.
	WallOutputs = 3
	// WallNoiseCells is the number of cells over which a sensor's noise is measured.
	WallNoiseCells = 9
)

// Wall is the history of the estimator of the temperatures through one wall. Its model is not stored with it.
type Wall struct {
	Version int
	State   WallState
	Ready   []WallProfile // completed, but not yet taken
}

// DecodeWall reads what [Encode] wrote of a Wall.
func DecodeWall(data []byte) (Wall, error) {
	var record Wall
	err := decode(data, &record, &record.Version)
	return record, err
}

// WallProfile is the wall's temperatures at a time. They are NaN where the wall was not seen.
type WallProfile struct {
	Time  int64   // Unix nanoseconds
	Bore  float64 // °C
	Mean  float64 // °C
	Outer float64 // °C
}

// WallState is all that the estimator remembers.
type WallState struct {
	Cell        WallCell   // being filled
	Opening     []WallCell // the first cells, which are held until the noise has been measured on them
	Opened      bool       // those have been passed to the smoother
	Meters      [WallSensors]WallNoiseMeter
	Silent      [WallSensors]bool // the sensor has been missing since its latest reading
	Heard       int64             // Unix nanoseconds of the latest reading; the least int64 before the first
	Smoother    WallSmoother
	Start       int64   // Unix nanoseconds at which the smoother started
	Now         int64   // and to which it has come
	Temperature float64 // °C, the wall's mean at that time
	BiotClass   int     // the Biot number is 1.01 to this power; zero unless the sensor is in the fluid
	Sampling    WallSampling
}

// WallCell sums the readings of a time so short that the wall cannot tell them apart.
type WallCell struct {
	First  int64                // Unix nanoseconds of its first reading
	Delays float64              // the sum of its readings' nanoseconds after First
	Sums   [WallSensors]float64 // °C
	Counts [WallSensors]float64 // readings
}

// WallNoiseMeter measures a sensor's noise on the averages of its cells.
type WallNoiseMeter struct {
	Times      [WallNoiseCells]int64   // Unix nanoseconds of the latest cells, newest first
	Values     [WallNoiseCells]float64 // their averages, in °C
	Filled     int                     // how many of those are in use
	Count      int                     // differences taken
	Variance   float64                 // K², of a cell
	Last       float64                 // °C, the latest reading
	Repeated   bool                    // it equalled the one before it
	Resolution float64                 // K, the smallest step out of a run of equal readings
}

// WallSmoother is a fixed-lag Kalman smoother. Its temperatures are Kirchhoff potentials, scaled to °C.
type WallSmoother struct {
	// Mean is empty until it starts. It then holds the driving temperature, the modes by rising rate, what each sensor
	// shows, and the offset of a second sensor if there is one. The number of modes is 20 for a sensor in the fluid,
	// and otherwise the whole part of 10/√(1 − depth/wall) for the deepest sensor, but at most 20.
	Mean []float64
	// Links has a row for each entry of Mean. It holds that entry's covariance with each of Mean and then of Values.
	Links  WallLinks
	Values []float64 // a ring of profiles that later readings will still change, of [WallOutputs] entries each
	Oldest int       // the first profile of the ring
	Drafts []int64   // Unix nanoseconds of the profiles in the ring, oldest first
}

// WallLinks is a matrix of covariances, in K².
type WallLinks struct {
	Width int       // columns
	Data  []float64 // by rows
}

// WallSampling is how the deepest working sensor has lately been read.
type WallSampling struct {
	Interval float64 // seconds between cells
	Readings float64 // in a cell
}

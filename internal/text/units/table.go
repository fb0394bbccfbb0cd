package units

import "math"

// The pound-force, the inch and the atmosphere are exact by definition.
const (
	inch       = 25.4                            // mm
	psi        = 4.4482216152605 / (inch * inch) // MPa
	atmosphere = 0.101325                        // MPa
	rankine    = 5.0 / 9                         // K
	foot       = 12 * inch / 1000                // m
	btuPerHour = 1055.05585262 / 3600            // W, by the International Table
)

// table lists each unit's spellings. Messages suggest the first of each, in the order of the rows.
var table = []struct {
	names string
	unit  Unit
}{
	{"microstrain microstrains ustrain µstrain µε ue µe µm/m um/m µin/in uin/in µST uST µeps ueps", Unit{Strain, 1e-6, 0}},
	{"strain ε m/m mm/mm in/in", Unit{Strain, 1, 0}},
	{"mm/m millistrain mε ‰", Unit{Strain, 1e-3, 0}},
	{"% percent", Unit{Strain, 1e-2, 0}},
	{"MPa MPag N/mm2", Unit{Stress, 1, 0}},
	{"GPa", Unit{Stress, 1e3, 0}},
	{"kPa kPag", Unit{Stress, 1e-3, 0}},
	{"Pa", Unit{Stress, 1e-6, 0}},
	{"bar barg", Unit{Stress, 0.1, 0}},
	{"mbar hPa", Unit{Stress, 1e-4, 0}},
	{"kgf/cm2 kg/cm2", Unit{Stress, 0.0980665, 0}},
	{"bara", Unit{Stress, 0.1, -atmosphere}},
	{"psi psig", Unit{Stress, psi, 0}},
	{"psia", Unit{Stress, psi, -atmosphere}},
	{"ksi", Unit{Stress, 1e3 * psi, 0}},
	{"Msi", Unit{Stress, 1e6 * psi, 0}},
	{"degC C celsius oC gradC degreesC", Unit{Temperature, 1, 0}},
	{"degF F fahrenheit oF degreesF", Unit{Temperature, rankine, -32 * rankine}},
	{"K kelvin degK", Unit{Temperature, 1, -273.15}},
	{"mm", Unit{Length, 1, 0}},
	{"cm", Unit{Length, 10, 0}},
	{"m", Unit{Length, 1e3, 0}},
	{"in inch inches", Unit{Length, inch, 0}},
	{"ft", Unit{Length, 12 * inch, 0}},
	{"s sec secs second seconds sek sekunden 秒", Unit{Duration, 1, 0}},
	{"ms msec millis millisecond milliseconds", Unit{Duration, 1e-3, 0}},
	{"us µs usec microseconds", Unit{Duration, 1e-6, 0}},
	{"ns nanoseconds", Unit{Duration, 1e-9, 0}},
	{"min mins minute minutes minuten 分", Unit{Duration, 60, 0}},
	{"h hr hrs hour hours std stunden", Unit{Duration, 3600, 0}},
	{"d day days tage", Unit{Duration, 86400, 0}},
	{"deg degree degrees", Unit{Angle, 1, 0}},
	{"rad", Unit{Angle, 180 / math.Pi, 0}},
	{"microstrain/K microstrain/degC µm/m/K um/m/K ppm/K", Unit{Expansion, 1e-6, 0}},
	{"microstrain/degF µin/in/degF uin/in/degF ppm/degF", Unit{Expansion, 1e-6 / rankine, 0}},
	{"/K 1/K /degC 1/degC", Unit{Expansion, 1, 0}},
	{"/degF 1/degF", Unit{Expansion, 1 / rankine, 0}},
	{"%/K %/degC", Unit{Expansion, 1e-2, 0}},
	{"%/100K %/100degC", Unit{Expansion, 1e-4, 0}},
	{"%/100degF", Unit{Expansion, 1e-4 / rankine, 0}},
	{"W/(m·K) W/m/K W/mdegC", Unit{Conductivity, 1, 0}},
	{"Btu/(h·ft·degF) Btu/hrftdegF", Unit{Conductivity, btuPerHour / foot / rankine, 0}},
	{"W/(m2·K) W/m2/K W/m2degC", Unit{Film, 1, 0}},
	{"kW/(m2·K) kW/m2/K", Unit{Film, 1e3, 0}},
	{"Btu/(h·ft2·degF) Btu/hrft2degF", Unit{Film, btuPerHour / foot / foot / rankine, 0}},
	{"mV millivolts", Unit{Voltage, 1, 0}},
	{"µV uV", Unit{Voltage, 1e-3, 0}},
	{"V volts", Unit{Voltage, 1e3, 0}},
	{"mV/V", Unit{BridgeOutput, 1, 0}},
	{"µV/V uV/V", Unit{BridgeOutput, 1e-3, 0}},
	{"V/V", Unit{BridgeOutput, 1e3, 0}},
	{"ohm ohms Ω", Unit{Resistance, 1, 0}},
	{"kJ/mol", Unit{Energy, 1e3, 0}},
	{"J/mol", Unit{Energy, 1, 0}},
	{"MiB", Unit{Size, 1 << 20, 0}},
	{"y yr year years", Unit{Duration, Year, 0}},
	{"K/min degC/min °C/min", Unit{Ramp, 1, 0}},
	{"K/h degC/h °C/h", Unit{Ramp, 1.0 / 60, 0}},
	{"K/s degC/s °C/s", Unit{Ramp, 60, 0}},
	{"degF/min °F/min", Unit{Ramp, rankine, 0}},
	{"degF/h °F/h", Unit{Ramp, rankine / 60, 0}},
	{"KiB", Unit{Size, 1 << 10, 0}},
	{"GiB", Unit{Size, 1 << 30, 0}},
	{"TiB", Unit{Size, 1 << 40, 0}},
	{"MB", Unit{Size, 1e6, 0}},
	{"GB", Unit{Size, 1e9, 0}},
	{"Hz", Unit{Frequency, 1, 0}},
	{"N newtons", Unit{Force, 1, 0}},
	{"kN", Unit{Force, 1e3, 0}},
	{"mA", Unit{Current, 1, 0}},
	{"m/s2", Unit{Acceleration, 1, 0}},
	{"g", Unit{Acceleration, 9.80665, 0}},
	{"mm2/s", Unit{Diffusivity, 1, 0}},
	{"m2/s", Unit{Diffusivity, 1e6, 0}},
	{"in2/s", Unit{Diffusivity, inch * inch, 0}},
	{"ft2/h ft2/hr", Unit{Diffusivity, 144 * inch * inch / 3600, 0}},
}

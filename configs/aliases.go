package configs

import "github.com/pipewarden/pipewarden/internal/plant"

// Plant is the part of a configuration that decides the results: its Channels, Points and Tolerance.
type Plant = plant.Plant

// Point is a hot spot to be monitored, with its geometry, material, sensors and damage models.
type Point = plant.Point

// Channel is one sensor signal, with the means to convert and check its readings.
type Channel = plant.Channel

// Input is a quantity that is measured on a Channel, is a Constant or, as the zero value, is absent.
type Input = plant.Input

// Gauges are the strain gauges of a point.
type Gauges = plant.Gauges

// Wall is a place whose temperatures are followed through the thickness.
type Wall = plant.Wall

// Stratification says how the temperatures of the walls around a section load it.
type Stratification = plant.Stratification

// Spot is one place at which a point is assessed.
type Spot = plant.Spot

// Term is a column of the user's transfer matrix that acts on a channel directly.
type Term = plant.Term

// Model is a named choice of damage models.
type Model = plant.Model

// Material holds the properties that were given; the others are nil.
type Material = plant.Material

// Constant is one key of a material, as it was written.
type Constant = plant.Constant

// Name is a point's name with its component's.
type Name = plant.Name

// Prior is damage from service before monitoring began.
type Prior = plant.Prior

// Outlook says how a point is watched and forecast. None of it changes the damage.
type Outlook = plant.Outlook

// Events says how changes of temperature are told apart.
type Events = plant.Events

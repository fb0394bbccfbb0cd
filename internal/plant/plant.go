// Package plant describes what is monitored: channels, points and materials.
package plant

import "github.com/pipewarden/pipewarden/configs"

// Plant is [configs.Plant].
type Plant = configs.Plant

// Point is [configs.Point].
type Point = configs.Point

// Channel is [configs.Channel].
type Channel = configs.Channel

// Input is [configs.Input].
type Input = configs.Input

// Gauges is [configs.Gauges].
type Gauges = configs.Gauges

// Wall is [configs.Wall].
type Wall = configs.Wall

// Stratification is [configs.Stratification].
type Stratification = configs.Stratification

// Spot is [configs.Spot].
type Spot = configs.Spot

// Term is [configs.Term].
type Term = configs.Term

// Model is [configs.Model].
type Model = configs.Model

// Material is [configs.Material].
type Material = configs.Material

// Constant is [configs.Constant].
type Constant = configs.Constant

// Name is [configs.Name].
type Name = configs.Name

// Prior is [configs.Prior].
type Prior = configs.Prior

// Outlook is [configs.Outlook].
type Outlook = configs.Outlook

// Events is [configs.Events].
type Events = configs.Events

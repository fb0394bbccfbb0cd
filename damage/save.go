package damage

import (
	"errors"
	"fmt"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// MarshalBinary saves the Account's history, its Model and its Site, but not its Material.
func (a *Account) MarshalBinary() (data []byte, err error) {
	stored := format2.Account{
		Version:  format2.Version,
		Model:    storeModel(new(a.model.Published())),
		LocalFNP: a.model.Counting.FNP == counting.Local,
		Site:     storeSite(a.site),
		Path:     pathFingerprint(&a.model, a.material, a.site),
		State:    storeState(&a.state),
	}
	if a.solid != nil {
		stored.Solid = storeSolid(&a.solid.State)
	}
	if a.counter != nil {
		stored.Counter, err = a.counter.MarshalBinary()
		if err != nil {
			return nil, err
		}
	}
	return format2.Encode(stored)
}

// Restore gives a new Account a saved history, and reports whether it could. It cannot if that history
// lies on another kind of path, which [Close] then ends. Unless it reports true, the Account is unchanged.
func (a *Account) Restore(data []byte) (bool, error) {
	stored, err := decodeAccount(data)
	if err != nil || stored.Path != pathFingerprint(&a.model, a.material, a.site) {
		return false, err
	}
	err = a.restore(&stored)
	return err == nil, err
}

// Close returns the open cycles of a saved Account, rated by its own Model on a material.
func Close(data []byte, material *Material) ([]Block, error) {
	stored, err := decodeAccount(data)
	if err != nil || !stored.State.Started {
		return nil, err
	}
	model := restoreModel(&stored.Model)
	if stored.LocalFNP {
		model.Counting.FNP = counting.Local
	}
	account, err := NewAccount(model, material, restoreSite(stored.Site))
	if err != nil {
		return nil, fmt.Errorf("its open cycles can no longer be rated: %w", err)
	}
	if err := account.restore(&stored); err != nil {
		return nil, err
	}
	blocks, _ := account.Open()
	return blocks, nil
}

func (a *Account) restore(stored *format2.Account) error {
	if a.counter != nil {
		if err := a.counter.UnmarshalBinary(stored.Counter); err != nil {
			return err
		}
	}
	a.state = restoreState(&stored.State)
	switch {
	case a.solid == nil:
	case stored.Solid != nil:
		a.solid.State = restoreSolid(stored.Solid)
	default:
		// The saved model did not follow the stress, so no creep is charged for the time up to the next sample.
		a.state.hold.noTemperature = true
	}
	return nil
}

func decodeAccount(data []byte) (format2.Account, error) {
	stored, err := format2.DecodeAccount(data)
	if err != nil {
		return stored, fmt.Errorf("restoring an account: %w", err)
	}
	if err := checkStored(&stored); err != nil {
		return stored, fmt.Errorf("restoring an account: its state is damaged: %w", err)
	}
	return stored, nil
}

// checkStored refuses a history that no Account can have had.
func checkStored(stored *format2.Account) error {
	if !(stored.Site.Kt > 0 && stored.Site.Ks > 0) {
		return errors.New("a concentration factor is not above zero")
	}
	if solid := stored.Solid; solid != nil && (solid.Yielded < 0 || solid.Yielded > format1.AccountSurfaces) {
		return fmt.Errorf("%d of %d surfaces have yielded", solid.Yielded, format1.AccountSurfaces)
	}
	search := &stored.State.Planes
	wantPlanes := 0
	if stored.State.Started && Criterion(stored.Model.Criterion) == FatemiSocie {
		wantPlanes = format1.AccountPlanes
	}
	if len(search.Counts) != wantPlanes || len(search.Booked) != wantPlanes {
		return fmt.Errorf("it does not have %d planes", wantPlanes)
	}
	if search.Leader < 0 || search.Leader >= format1.AccountPlanes {
		return fmt.Errorf("its critical plane, %d, does not exist", search.Leader)
	}
	return nil
}

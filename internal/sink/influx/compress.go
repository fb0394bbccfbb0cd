package influx

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"sync"
)

// compressor sends requests in gzip at its fastest level. The client's own has the
// default level, which takes a tenth of a core for a thousand points' trends.
type compressor struct{ client *http.Client }

var packers = sync.Pool{New: func() any {
	packer, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // fails only for an unknown level
	return packer
}}

func (c compressor) Do(request *http.Request) (*http.Response, error) {
	var packed bytes.Buffer
	packer := packers.Get().(*gzip.Writer)
	packer.Reset(&packed)
	_, err := io.Copy(packer, request.Body)
	err = errors.Join(err, packer.Close(), request.Body.Close())
	if packers.Put(packer); err != nil {
		return nil, err
	}
	request.Header.Set("Content-Encoding", "gzip")
	request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(packed.Bytes())), nil } // for a redirect
	request.Body, request.ContentLength = io.NopCloser(bytes.NewReader(packed.Bytes())), int64(packed.Len())
	return c.client.Do(request) //nolint:gosec // the URL is the configured one
}

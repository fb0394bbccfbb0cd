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

var gzipWriters = sync.Pool{New: func() any {
	zipper, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // fails only for an unknown level
	return zipper
}}

func (c compressor) Do(request *http.Request) (*http.Response, error) {
	var packed bytes.Buffer
	zipper := gzipWriters.Get().(*gzip.Writer)
	zipper.Reset(&packed)
	_, err := io.Copy(zipper, request.Body)
	err = errors.Join(err, zipper.Close(), request.Body.Close())
	gzipWriters.Put(zipper)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Encoding", "gzip")
	body := func() io.ReadCloser { return io.NopCloser(bytes.NewReader(packed.Bytes())) }
	request.Body = body()
	request.GetBody = func() (io.ReadCloser, error) { return body(), nil } // for a redirect
	request.ContentLength = int64(packed.Len())
	return c.client.Do(request) //nolint:gosec // the URL is the configured one
}

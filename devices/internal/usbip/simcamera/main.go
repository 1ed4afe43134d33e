//go:build linux

// Simcamera plugs a simulated USB3 Vision camera into the kernel of a test guest, prints a line once it is there,
// and keeps it there until it is stopped. It is no part of the product: .ci/usb-guest runs it.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/tristim/tristim/devices/internal/usbip"
	"github.com/tristim/tristim/devices/sim/simu3v"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	camera := simu3v.New(pattern{}, simu3v.Options{Zipped: true, Alignment: 1024, PendingAcks: true})
	_, err := usbip.Attach(ctx, device{camera})
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("attached")
	select {}
}

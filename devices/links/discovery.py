"""Finds the sensors in reach. It listens to serial ports and never writes to one."""

import time
from collections.abc import Collection
from dataclasses import dataclass, field

from devices.errors import LiftwellError
from devices.links import ports
from devices.links.gatt import recognise_advertisement
from devices.links.radio import NO_ANSWER, radio, radio_advice
from devices.links.serial_source import SerialSource
from devices.readings import Identity


@dataclass(frozen=True)
class Found:
    spec: str
    model: str
    measures: str = "motion"  # Or "heart_rate", or "oximeter".
    name: str = ""
    usb: str = ""
    signal_dbm: int | None = None


@dataclass
class Survey:
    sensors: list[Found] = field(default_factory=list)
    troubles: list[str] = field(default_factory=list)


def survey(seconds: float, *, also: Collection[str] = (), skip: Collection[str] = ()) -> Survey:
    """`also` names further ports to listen to; `skip` holds the specs of sensors that are already open."""
    result, scan, listeners = Survey(), radio().submit(radio().survey(seconds)), {}
    candidates = dict.fromkeys(also, "") | ports.usb_ports()
    try:
        for port in (port for port in candidates if f"serial:{port}" not in skip):
            try:
                listeners[port] = SerialSource(port, listen_only=True)
            except LiftwellError as error:
                result.troubles.append(str(error))
        time.sleep(seconds * bool(listeners))
    finally:
        for listener in listeners.values():
            listener.close()
    for port, listener in listeners.items():
        if identities := [reading for reading in listener.poll(0.0) if isinstance(reading, Identity)]:
            result.sensors.append(Found(f"serial:{port}", identities[-1].model, usb=candidates[port]))
        else:
            result.troubles.append(f"No sensor was heard on {port}; if one is there, switch it on and look again.")
    try:
        for device, advertisement in scan.result(seconds + 15):
            name = (advertisement.local_name or device.name or "").strip("\0 ")
            if known := recognise_advertisement(name, advertisement.service_uuids):
                result.sensors.append(Found(f"ble:{device.address}", *known, name, signal_dbm=advertisement.rssi))
    except Exception as error:  # Each platform's stack has errors of its own.
        result.troubles.append(radio_advice(error) or NO_ANSWER)
    return result

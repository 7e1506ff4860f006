"""Decoders, on packets that makers and users have published."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.readings import Battery, Fault, Identity, Vitals
from devices.sensors import vitals
from devices.sensors.clock import SmoothedClock
from devices.sensors.microbit import MicrobitDecoder
from devices.sensors.stream import StreamDecoder
from motion.samples import GRAVITY_MS2, Samples, join
from tests.support import CUTS, lifting, of_type, pieces

WITMOTION_20 = bytes.fromhex("5561 eeff 0000 0408 0000 0000 0000 0000 6500 d430")
WITMOTION_28 = (
    bytes.fromhex("5561 d8fd 3905 de05 bb01 ff00 fbff ab0f b1ed 808a 1a06160e2901 1903"),
    bytes.fromhex("5561 5afd 2605 2506 8600 1fff cd00 3910 e1ed 8c8a 1a06160e2901 4b03"),
)


def wired(kind, *values):
    body = struct.pack("<BB4h", 0x55, kind, *values, 0)
    return body + bytes([sum(body) & 0xFF])


WITMOTION_11 = wired(0x51, 0, 0x55, 2048) + wired(0x52, 164, 0, 0) + wired(0x53, 0, 0, 0) + wired(0x54, 7, 8, 9)


def decoded(chunks, period_s=0.02):
    decoder = StreamDecoder()
    return [reading for n, chunk in enumerate(chunks) for reading in decoder.feed(chunk, n * period_s)]


@given(CUTS)
def test_witmotion_on_a_wire(cuts):
    data = WITMOTION_11[5:] + WITMOTION_11 * 3 + b"\x55\x51junk" + WITMOTION_11 * 3
    chunks = of_type(Samples, decoded(pieces(data, cuts)))
    assert len(join(chunks)) == 6
    assert chunks[-1].accel_ms2[-1] / GRAVITY_MS2 == pytest.approx([0, 0x55 / 2048, 1])
    assert np.degrees(chunks[-1].gyro_rads[-1, 0]) == pytest.approx(10, abs=0.02)
    assert chunks[-1].compass[-1].tolist() == [7, 8, 9]


def test_witmotion_in_20_bytes_drops_a_frame_that_lost_a_byte():
    battery = b"\x55\x71" + struct.pack("<9h", 0x64, 379, *[0] * 7)
    readings = decoded([WITMOTION_20 * 3 + WITMOTION_20[:4] + WITMOTION_20[5:] + battery + WITMOTION_20])
    accel_g = join(of_type(Samples, readings)).accel_ms2 / GRAVITY_MS2
    assert accel_g == pytest.approx(np.tile([-0.0088, 0, 1.002], (4, 1)), abs=1e-4)
    assert of_type(Battery, readings) == [Battery(50)]


def test_witmotion_in_28_bytes_uses_its_clock_and_drops_doubles():
    samples = join(of_type(Samples, decoded([*WITMOTION_28, WITMOTION_28[1]])))
    assert samples.t_s == pytest.approx([0, 0.05], abs=1e-5)
    assert samples.accel_ms2[0] / GRAVITY_MS2 == pytest.approx([-0.2695, 0.6528, 0.7334], abs=1e-4)
    assert np.degrees(samples.gyro_rads[1]) == pytest.approx([8.18, -13.73, 12.51], abs=0.01)


@pytest.mark.parametrize(
    ("pattern", "one_g"),
    [
        ("{x:.3f},{y:.3f},{z:.3f}\r\n", 1),
        ("{ms}\t{x:.2f}\t{y:.2f}\t{z:.2f}\n", GRAVITY_MS2),
        ("({x:.0f}, {y:.0f}, {z:.0f})\r\n", 1000),
        ("ax1:{x:.0f} ay1:{y:.0f} az1:{z:.0f} gx:5 gy:6 gz:7\n", 16384),
    ],
)
def test_a_board_that_prints_numbers(pattern, one_g):
    sent = lifting(1, rate_hz=25)
    rows = sent.accel_ms2 / GRAVITY_MS2 * one_g
    lines = [pattern.format(ms=40 * n, x=x, y=y, z=z).encode() for n, (x, y, z) in enumerate(rows)]
    samples = join(of_type(Samples, decoded([b"MPU ready, v1.2\n", *lines], 0.04)))
    assert samples.accel_ms2 == pytest.approx(sent.accel_ms2[1:], abs=0.01)
    assert np.diff(samples.t_s) == pytest.approx(0.04, abs=0.003)


def test_numbers_that_are_not_acceleration_are_refused():
    readings = decoded([b"21.5, 40.1, 33.0\n"] * 100)
    assert of_type(Fault, readings)
    assert not of_type(Samples, readings)


def test_bursts_do_not_become_time_but_an_outage_does():
    clock = SmoothedClock(50)
    steps_s = np.diff(np.concatenate([clock.times(1, n // 3 * 0.0588 + n % 3 * 0.001) for n in range(3000)]))
    assert steps_s[200:] == pytest.approx(0.0196, abs=0.001)
    assert clock.times(1, 70.0)[0] == pytest.approx(70, abs=0.05)


@pytest.mark.parametrize(
    ("decode", "packet", "expected"),
    [
        (vitals.heart_rate, "063C", (None, 60)),
        (vitals.heart_rate, "103CF503", (None, 60)),  # Contact is not sensed, which is not "off".
        (vitals.heart_rate, "010401", (None, 260)),
        (vitals.heart_rate, "043C", (None, None)),
        (vitals.heart_rate, "0000", (None, None)),
        (vitals.oximeter_continuous, "0061004800", (97, 72)),
        (vitals.oximeter_continuous, "00CFF3FF07", (97.5, None)),
        (vitals.oximeter_continuous, "0861004800 000800", (None, None)),  # Off the finger.
        (vitals.oximeter_continuous, "0561004800 60004700 0080", (None, None)),  # Invalid.
        (vitals.oximeter_spot_check, "0361004800 EA070101000000 8000", (97, 72)),
    ],
)
def test_standard_services(decode, packet, expected):
    assert decode(bytes.fromhex(packet), 0) == [Vitals(*expected)]


@pytest.mark.parametrize(
    ("packet", "expected"),
    [("8532054861", (97, 72)), ("853245025A", (90, 130)), ("8532154861", (None, None)), ("8000407F7F", (None, None))],
)
def test_berrymed(packet, expected):
    data = b"\x12" + bytes.fromhex(packet) * 2 + bytes.fromhex("8532054821")
    assert vitals.BerryMedDecoder().feed(data, 0) == [Vitals(*expected)]


@given(st.lists(st.binary(max_size=40) | st.sampled_from([WITMOTION_11, WITMOTION_20, *WITMOTION_28, b"1,2,9\n"])))
def test_no_bytes_break_a_decoder(chunks):
    simple = (vitals.heart_rate, vitals.oximeter_continuous, vitals.oximeter_spot_check, vitals.battery)
    for feed in (StreamDecoder().feed, MicrobitDecoder().feed, vitals.BerryMedDecoder().feed, *simple):
        for reading in (reading for n, chunk in enumerate(chunks) for reading in feed(chunk, n / 10)):
            assert not isinstance(reading, Samples) or np.isfinite(reading.accel_ms2).all()
            assert not isinstance(reading, Vitals) or (reading.spo2_percent or 0) <= 100


def test_noise_is_no_sensor():
    random = np.random.default_rng(0)
    assert not of_type(Identity, decoded([random.bytes(200) for _ in range(500)]))

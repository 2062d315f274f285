"""What a channel's name, type or unit tells of what it holds."""

import re
from collections.abc import Sequence

_LEAD = r"(?:(?:eeg|pol)[\s._:-]+)?"  # EmotivPRO and clinical EDF put these before any name
_NUMBER = r"([\s._-]*(id|index|idx|num(ber)?|n[or]?\.?|count(er)?|#))?"


def _names(pattern: str) -> re.Pattern[str]:
    return re.compile(f"{_LEAD}(?:{pattern})", re.IGNORECASE)


COUNTER = _names(
    r"((sample|packet|package|pkt|frame|row)s?[\s_-]*)(index|idx|count(er)?|num(ber)?|no\.?|id|#)?"
    r"(\s*channel)?|counter|count|cnt|index|idx|seq(uence)?|unnamed: 0|(?<![\s._:-])[n#]"
)
TIME = re.compile(
    r"(.*[\s_-])?(date[\s_-]*)?time([\s_-]*stamp)?s?([\s_:-].*)?|t|ts|t_[mu]?s|sec(ond)?s?|ms"
    r"|[a-z]+timestamp|(marker|current|unix|system)time",
    re.IGNORECASE,
)
TRIGGER = _names(
    r"(hardware[\s_-]*)?(trig(ger)?|trg|sti|stim(ul(us|i|ation))?|marker|event|annotation|label"
    r"|class|target|cue|condition|ttl|din)s?"
    r"[\s_-]*(\d+|id|code|value(int)?|channel|index|name|type|hardware|stream|in(put)?)?"
    r"|status|(trig(ger)?|marker|event)s?[\s_\[-](?!.*(date|time|duration|onset|latency)).+"
)
ELECTRODE = re.compile(
    r"(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i|a|m|e)(z|\d+h?)\b.*|(eeg|exg|[vh]?eog|ch(an(nel)?)?(?![a-z])).*",
    re.IGNORECASE,
)
#: Columns that describe the recording, and are no signal.
BOOKKEEPING = re.compile(
    r"date|(event|marker|sampling|packet|package).*|(other|not used)[\s._]*\d*"
    rf"|(epoch|subject|participant|session|run|trial|block){_NUMBER}",
    re.IGNORECASE,
)
TRIAL = re.compile(f"(epoch|trial){_NUMBER}", re.IGNORECASE)
_OTHER_SIGNAL = _names(
    # Motion, and inputs for anything.
    r"((lin(ear)?|imu|head)[\s._-]*)?((acc|gyr|mag)[a-z]*[\s._-]*([xyz]|(channel )?\d)?"
    r"|[xyz][\s_-]*(acc|gyr|mag)[a-z]*|[agmq][\s_]?[wxyz]|roll|pitch|yaw|imu\d*)([\s._(\[/-].*)?"
    r"|.*_(mg|[xyz]_g|dps|deg|bpm|k?ohms?|percent|pct)"
    r"|(left |right )?aux([\s_-].*|\d*)|misc[\s_-]*\d*|(dc|bip|erg)[\s_-]*\d+(\W.*)?|\$a\d"
    r"|(analog|digital|bipolar|quaternion|optics|photic|trig).*"
    # The rest of the body, and one ear or mastoid against the other.
    r"|[am][12][\s_]*[-:/][\s_]*[am][12]"
    r"|(emg|ecg|ekg|ppg|gsr|eda|resp|temperature|s[ap]o2|etco2|plet|pulse|heart|airflow|snor).*"
    r"|.*[\s_-](emg|ecg|ekg)\d*|temp([\s_-].*|\d*)|ibi|bursts|suppr"
    # The state of the amplifier and of its electrodes.
    r"|(battery|validation|impedance|resistance|interpolate|sync|headband|hsi_|[ce]q[._]).*"
    r"|.*quality.*|raw_?cq|rssi|bat|valid|dt|ticks?"
    # What a headset's program computes.
    r"|(pow|pm|mot|mc|fe)\..*|attention|meditation"
    r"|.*(delta|theta|alpha|beta|gamma|power).*"
    r"|(.*[\s._/-])?(mu|smr|psd|pow|pwr|bp|erd)([\s._/-].*)?"
)
_OTHER_UNIT = re.compile(
    r"%|percent|m?g|m+/s.*|(deg(rees?)?|°|rad)\s*(/s|[cf])?|dps|celsius|bpm|[km]?(ohms?|Ω)|mmhg"
    r"|cmh2o|[uµμ]s|microsiemens|db|hz|bool(ean)?|[uµμ]?v(\^?2|²).*",
    re.IGNORECASE,
)
_BRAIN_TYPE = re.compile(r"(s|i)?eeg|ecog|[vh]?eog.*|ref(erence)?|unknown|", re.IGNORECASE)


def may_be_eeg(name: str) -> bool:
    return not any(
        kind.fullmatch(name) for kind in (COUNTER, TIME, TRIGGER, BOOKKEEPING, _OTHER_SIGNAL)
    )


def is_other_unit(unit: str) -> bool:
    """Known not to be a voltage. Counts, and words such as ``unknown``, may stand for one."""
    return _OTHER_UNIT.fullmatch(unit.strip()) is not None


def is_brain_type(kind: str) -> bool:
    """For a source that calls some of its channels EEG, and so means it when it does not."""
    return _BRAIN_TYPE.fullmatch(kind) is not None


def describes_a_marker(name: str, names: Sequence[str]) -> bool:
    """Emotiv and BrainVision's RDA give each marker a running number, beside its value."""
    return name == "MkIdx" or (name in ("MarkerIndex", "MarkerType") and "MarkerValueInt" in names)

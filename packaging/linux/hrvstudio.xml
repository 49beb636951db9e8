<?xml version="1.0" encoding="UTF-8"?>
<!-- Only formats of recordings: text, CSV and workbooks stay with their own programs. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-bdf">
    <comment>BDF recording</comment>
    <!-- By content, since .bdf is also a font's extension. -->
    <magic><match type="string" offset="0" value="\377BIOSEMI"/></magic>
    <glob pattern="*.bdf"/>
  </mime-type>
  <mime-type type="application/x-ishne">
    <comment>ISHNE Holter recording</comment>
    <magic><match type="string" offset="0" value="ISHNE1.0"/></magic>
    <glob pattern="*.ecg"/>
  </mime-type>
  <mime-type type="application/x-wfdb-header">
    <comment>WFDB record</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.hea"/>
  </mime-type>
  <mime-type type="application/x-acqknowledge">
    <comment>Biopac recording</comment>
    <glob pattern="*.acq"/>
  </mime-type>
  <mime-type type="application/x-polar-hrm">
    <comment>Polar heart rate recording</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.hrm"/>
  </mime-type>
</mime-info>

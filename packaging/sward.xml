<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-sward-graph">
    <comment>Sward graph</comment>
    <sub-class-of type="text/plain"/>
    <icon name="sward"/>
    <!-- Other programs write RON too, so a type of theirs with the usual weight of 50 comes first. -->
    <glob pattern="*.ron" weight="40"/>
  </mime-type>
</mime-info>

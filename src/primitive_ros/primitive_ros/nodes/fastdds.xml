<?xml version="1.0" encoding="UTF-8"?>
<!--
  Nodes receive over UDP, on one machine too. A restarted node gets the shared-memory port of the
  one that died, and hears nothing for seconds, while its peers still write to the old segment.
-->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="primitives" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
      <!-- Nodes that start together can miss each other, and the next announcement takes 3 s. -->
      <builtin>
        <discovery_config>
          <initialAnnouncements>
            <count>20</count>
            <period><sec>0</sec><nanosec>100000000</nanosec></period>
          </initialAnnouncements>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>

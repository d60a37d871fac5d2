<!--
  The device bindings use UnitsNet, whose two lists of all its quantities make the compiler keep megabytes of them.
  Only parsing and printing a quantity need the lists, so node code must take a quantity's number and do neither.
-->
<linker>
  <assembly fullname="UnitsNet">
    <type fullname="UnitsNet.Quantity">
      <method signature="System.Void .cctor()" body="stub" />
    </type>
    <type fullname="UnitsNet.UnitConverter">
      <method signature="System.Void RegisterDefaultConversions(UnitsNet.UnitConverter)" body="stub" />
    </type>
  </assembly>
</linker>

<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="IndexedContour" class="vtkIndexedContour" label="Indexed Contour">
      <Documentation short_help="Make isosurfaces from an index, or by a fast scan."
                     long_help="Make isosurfaces from an index directory, or by a fast full scan.">
        Makes the isosurfaces of a point field. Applied to an IsoIndex reader, it reads only the
        meta-cells that the surface crosses. Applied to an ordinary volume, it scans all cells with
        Flying Edges. Other data goes to VTK's contour filter. The output's field data tells which
        way was taken (Method) and what was read.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="point" number_of_components="1"/>
        <Documentation>An IsoIndex reader, or any dataset with a point field.</Documentation>
      </InputProperty>

      <!-- The names and labels below are those of stock Contour, so that scripts move over. -->
      <StringVectorProperty name="SelectInputScalars" label="Contour By"
                            command="SetInputArrayToProcess" number_of_elements="5"
                            element_types="int int int int str" animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The point field to contour.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="ComputeNormals" command="SetComputeNormals" number_of_elements="1"
                         default_values="1" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds normals for smooth shading, from the field's gradient.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeGradients" command="SetComputeGradients"
                         number_of_elements="1" default_values="0" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>Adds the field's gradient at each point.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeScalars" command="SetComputeScalars" number_of_elements="1"
                         default_values="1" animateable="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Adds each point's isovalue, under the field's name.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="InterpolateFields" command="SetInterpolateFields"
                         number_of_elements="1" default_values="1" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Interpolates the other point fields onto the surface, to colour it by them. Turn this off
          to read only the contoured field from an index.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="OutputPointsPrecision" command="SetOutputPointsPrecision"
                         number_of_elements="1" default_values="2" animateable="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="Single" value="0"/>
          <Entry text="Double" value="1"/>
          <Entry text="Same as input" value="2"/>
        </EnumerationDomain>
        <Documentation>
          The precision of the coordinates. An image counts as single. Choose Double for data that
          lies far from the origin.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          The most threads to use, or 0 for one on each core. The surface does not depend on it.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ContourValues" label="Isosurfaces" command="SetValue"
                            set_number_command="SetNumberOfContours" repeat_command="1"
                            use_index="1" number_of_elements="0" number_of_elements_per_command="1"
                            animateable="1" panel_widget="isovalue_slider">
        <ArrayRangeDomain name="scalar_range">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="SelectInputScalars" function="ArraySelection"/>
          </RequiredProperties>
        </ArrayRangeDomain>
        <Documentation>
          The isovalues. A sample is inside a surface if it is at least the isovalue.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Isosurfaces">
        <Property name="ContourValues"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="IsoIndex"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
